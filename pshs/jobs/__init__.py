"""Background jobs: where they are stored, queued and run."""
