PYTHON ?= python3
BIN := .venv/bin
# In the order of the files: xdist's own leaves the browser's long tests to the end, on one worker.
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadscope --no-loadscope-reorder

# With it set, every kernel compiles SciPy afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab book test test-all test-live lint lint-js notebooks

lab: .venv/has-package
	$(BIN)/gsa-explore lab

book: .venv/has-dev
	$(BIN)/gsa-explore export --interactive --live --out site

test: .venv/has-dev
	$(PYTEST) --durations=5

test-all: .venv/has-dev
	$(PYTEST) -m ""

test-live: .venv/has-dev
	$(BIN)/python -m pytest -m "" tests/browser/test_live.py

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-js:
	npx --yes @biomejs/biome@2.6.12 lint --error-on-warnings

notebooks: .venv/has-dev
	PATH="$(abspath $(BIN)):$$PATH" python tools/refresh_notebooks.py

$(BIN)/pip:
	@$(PYTHON) -c "import sys; sys.exit('Python 3.11 or later is needed: make PYTHON=python3.12' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --no-compile -e ".[dev]"
	touch $@ .venv/has-package
