PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-fast lint bench docs

run: .venv/.run
	$(BIN)/pshs serve $(ARGS)

test: .venv/.dev
	$(BIN)/python -m compileall -q pshs pages
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

# Without servers, browsers, the manual's examples and the longest searches.
SLOW := browser jobs test_docs.py studies/test_papers.py \
	$(addprefix methods/test_,search.py published.py genetic.py fmsg.py features.py)
test-fast: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile -q $(addprefix --ignore tests/,$(SLOW)) $(ARGS)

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
