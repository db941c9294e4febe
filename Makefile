PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv/lowest
TESTS ?= -n 2

.PHONY: demo test test-lowest lint docs wheel clean

demo: .venv/.installed
	$(BIN)/permopt solve instances/paper.json

test: .venv/.installed-dev
	$(BIN)/python -m compileall -q permopt_models validators  # many tests start a Python
	$(BIN)/permopt compile
	$(BIN)/pytest -q $(TESTS)

# The tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	test -x $(LOWEST)/bin/pip || $(PYTHON) -m venv $(LOWEST)
	sed -nE '/^\[project\]/,$$ s/.*"([a-z-]+)>=([0-9.]+)[0-9.,<]*(;[^"]*)?".*/\1==\2\3/p' pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install -q -c $(LOWEST)/pins.txt -e ".[test]"
	$(LOWEST)/bin/pytest -q $(TESTS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

# The manual, as a site in build/site. A warning is an error.
docs: .venv/.installed-dev
	$(BIN)/mkdocs build

# dist/ gets the sdist, the plain wheel, and one with machine code for this system and this Python.
wheel: .venv/.installed-dev
	rm -rf build/kernels
	NUMBA_CACHE_DIR=build/kernels $(BIN)/permopt compile --portable
	$(BIN)/python -m build
	PERMOPT_PORTABLE_CODE="$(CURDIR)/build/kernels" $(BIN)/python -m build

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[dev]"
	touch $@ .venv/.installed
