"""The built-in backends, registered through entry points like any other."""
