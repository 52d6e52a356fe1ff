PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest -n 2 --dist loadfile

export DENO_NO_UPDATE_CHECK := 1

.PHONY: run check test coverage lint bench openapi messages pins

run: .venv/.installed
	$(BIN)/railbase demo $(ARGS)

check: lint
	$(PYTEST) -m 'not slow' $(ARGS)

test: .venv/.test-packages
	$(BIN)/python -m tests.install_tools
	$(PYTEST) $(ARGS)

coverage: .venv/.test-packages
	$(BIN)/python -m tests.install_tools
	$(PYTEST) --cov --cov-report=term:skip-covered --cov-report=html $(ARGS)

lint: .venv/.test-packages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/deno lint
	$(BIN)/deno fmt --check
	$(BIN)/lint-imports
	$(BIN)/mypy

bench: .venv/.test-packages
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
	$(BIN)/python -c 'from railbase.planning import warm_up; warm_up()'
	touch $@

.venv/.test-packages: .venv/.installed
	$(INSTALL) -c constraints.txt -e '.[test]'
	touch $@
