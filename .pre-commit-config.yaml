# The tools come from .venv, at the versions that CI has. Run `make lint` once, then `.venv/bin/pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: deno
        name: deno lint and fmt
        entry: env DENO_NO_UPDATE_CHECK=1 sh -c '.venv/bin/deno lint && .venv/bin/deno fmt'
        language: system
        files: ^api/railbase_api/workbench/
        pass_filenames: false
      - id: layers
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        types: [python]
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        types: [python]
        pass_filenames: false
