"""Doing a job: its supervisor, the solver processes, and what they compute."""
