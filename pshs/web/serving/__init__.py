"""The web server, its guards and its plain routes."""
