# Every target sets up its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test quick lint ledger docs benchmarks

demo: .venv/.runtime
	@$(BIN)/python docs/examples/demo.py

test: .venv/.dev
	$(BIN)/pytest -q -n auto --dist worksteal

quick: .venv/.dev
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

ledger: .venv/.runtime
	$(BIN)/replicert check

docs: .venv/.dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

benchmarks: .venv/.dev
	$(BIN)/python -m tests.benchmarks

.venv/.runtime: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.runtime
