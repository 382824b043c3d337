"""A run: its jobs, their states, and their answers."""
