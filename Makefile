PYTHON ?= python3
BIN := .venv/bin

.PHONY: example test lint bench clean

example: .venv/installed-html
	mkdir -p build
	$(BIN)/beryl-transpile examples/access_log.beryl -o build/matcher.py
	$(BIN)/python build/matcher.py --json examples/access_log.txt > build/access_log.jsonl
	$(BIN)/beryl-transpile examples/access_log.beryl --pcre
	$(BIN)/beryl-grep --csv examples/access_log.beryl examples/access_log.txt

# Many tests start a command, which is slow without cached bytecode.
test: .venv/installed-test
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 8

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The stem names the extra to install.
.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
