"""The dashboard: the app, its shared parts and its figures."""
