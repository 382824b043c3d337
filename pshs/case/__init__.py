"""The immutable case, its input checks and its limits."""
