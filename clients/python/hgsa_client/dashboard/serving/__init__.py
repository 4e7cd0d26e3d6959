"""The port, the page and its requests."""
