"""Speed and memory, beside peers. Run `make bench`, or `python -m benchmarks --help`."""
