"""Schedules, their totals and the verifier. Nothing here depends on how they were found."""
