PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest -n 2 --dist loadfile
KERNELS := $(wildcard services/railbase/supply/*.py) $(shell grep -rl --include='*.py' supply.compiled services)

export DENO_NO_UPDATE_CHECK := 1

.PHONY: run check test coverage lint bench openapi messages pins

run: .venv/.compiled
	$(BIN)/railbase demo $(ARGS)

check: lint .venv/.compiled
	$(PYTEST) -m 'not slow' $(ARGS)

test: .venv/.test-packages .venv/.compiled
	$(BIN)/python -m tests.install_tools
	$(PYTEST) $(ARGS)

coverage: .venv/.test-packages .venv/.compiled
	$(BIN)/python -m tests.install_tools
	$(PYTEST) --cov --cov-report=term:skip-covered --cov-report=html $(ARGS)

lint: .venv/.test-packages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/deno lint
	$(BIN)/deno fmt --check
	$(BIN)/lint-imports
	$(BIN)/mypy

bench: .venv/.test-packages .venv/.compiled
	$(BIN)/python -m benchmarks.solver $(ARGS)

openapi: .venv/.installed
	$(BIN)/railbase openapi > openapi/openapi.json

messages: .venv/.installed
	$(BIN)/python -m railbase.i18n.update

# Pin the newest versions that work together.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[test]'
	build/pins/bin/pip list --format freeze --exclude railbase --exclude pip --exclude setuptools > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Railbase needs Python 3.11 or newer: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -c constraints.txt -e .
	$(BIN)/python -m compileall -q services api worker cli migrations
	touch $@

.venv/.test-packages: .venv/.installed
	$(INSTALL) -c constraints.txt -e '.[test]'
	touch $@

# Numba does not notice an edit to a kernel that one in another file calls, so all are compiled again.
.venv/.compiled: .venv/.installed $(KERNELS)
	find services -name '*.nb[ic]' -delete
	$(BIN)/python -c 'from railbase.planning import warm_up; warm_up()'
	touch $@
