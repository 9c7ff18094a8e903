"""The collector over HTTP. docs/reference/http.md describes the routes."""
