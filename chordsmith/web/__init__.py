"""The server, its routes and its page."""
