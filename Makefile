PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-fast lint bench docs

run: .venv/.run
	$(BIN)/pshs serve $(ARGS)

test: .venv/.dev
	$(BIN)/python -m compileall -q pshs pages
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

# Without the tests that start a server or a browser, or run the manual's examples.
test-fast: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile -q --ignore tests/browser --ignore tests/jobs --ignore tests/test_docs.py $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

docs: .venv/.dev
	$(BIN)/python -m docs.generate --screenshots

.venv/.run: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pshs needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	@touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch $@

.venv/.bench: .venv/.dev requirements-bench.txt
	$(BIN)/pip install --quiet -r requirements-bench.txt
	@touch $@
