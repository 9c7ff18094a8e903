"""The collector over HTTP. docs/http.md describes the routes."""
