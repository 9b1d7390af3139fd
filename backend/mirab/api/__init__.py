"""The REST API, and the page that calls it."""
