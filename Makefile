PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
PLANNER := .venv/.planner
READY := .venv/.ready

.PHONY: setup demo test test-wheel test-oldest lint clean

setup: $(READY)

$(PLANNER): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

$(READY): $(PLANNER)
	$(INSTALL) ".[dev]"
	touch $@

demo: $(PLANNER)
	$(BIN)/wdm demo -o demo-plan

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal

test-wheel:
	PYTHON=$(PYTHON) .ci/wheel

test-oldest:
	PYTHON=$(PYTHON) .ci/oldest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf .venv build *.egg-info .mypy_cache .ruff_cache .pytest_cache .hypothesis .import_linter_cache
