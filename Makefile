PYTHON ?= python3
AGAINST ?= cdedb65
BIN := .venv/bin

.PHONY: run quick test long lint bench
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadgroup --no-loadscope-reorder
# The tests start many processes, each of which would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

run: .venv/.installed
	$(BIN)/capacity-planner app

quick: .venv/.installed-dev
	$(PYTEST) --ignore tests/browser --ignore tests/ui -m "not slow and not long"

test: .venv/.installed-dev
	$(PYTEST) -m "not long"

long: .venv/.installed-dev
	$(PYTEST) -m long

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks --against $(AGAINST)

.venv/.installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: .venv/.installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	touch $@
