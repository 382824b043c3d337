"""What the server holds for each tab: its case, its runs and what it shows."""
