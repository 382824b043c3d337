"""Where cases, runs, results and links are kept: on disk, or in Redis."""
