"""Questions answered by one or more solves."""
