"""`python app.py` serves the dashboard, as `pshs serve` does."""

import sys

from pshs.cli import main

# Job processes import this file again, under another name.
if __name__ == "__main__":
    raise SystemExit(main(["serve", *sys.argv[1:]]))
