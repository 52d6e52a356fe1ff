PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench openapi pins

run: .venv/.installed
	$(BIN)/railbase demo

test: .venv/.test-tools
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.test-tools
	$(BIN)/python -m benchmarks.solver $(ARGS)

openapi: .venv/.installed
	$(BIN)/railbase openapi > openapi/openapi.json
