PYTHON ?= python3
BIN := .venv/bin

CORE := runtime/beryl_runtime/core
COMPILE = $(CC) -std=c11 -Wall -Wextra -Werror -shared -fPIC $(CORE)/src/*.c $(CORE)/src/*/*.c \
	-I"$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"

.PHONY: example core test lint sanitize bench clean

example: .venv/installed-html
	mkdir -p build
	$(BIN)/beryl-transpile examples/access_log.beryl -o build/matcher.py
	$(BIN)/python build/matcher.py --json examples/access_log.txt > build/access_log.jsonl
	$(BIN)/beryl-transpile examples/access_log.beryl --pcre
	$(BIN)/beryl-grep --csv examples/access_log.beryl examples/access_log.txt

# Installing builds the core too; this builds it again after a change.
core: .venv/installed-test
	$(BIN)/python setup.py --quiet build_ext --inplace

# Many tests start a command, which is slow without cached bytecode.
test: core
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 8

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(COMPILE) -O3 -o /dev/null

# The core's tests, on a copy of the runtime whose core is built with ASan and UBSan.
sanitize: .venv/installed-test
	rm -rf build/sanitized && mkdir -p build/sanitized && cp -r runtime/beryl_runtime build/sanitized
	rm -f build/sanitized/beryl_runtime/core/*.so
	$(COMPILE) -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -o build/sanitized/beryl_runtime/core/_core.so
	PYTHONPATH=$(CURDIR)/build/sanitized PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest -q --capture=sys tests/runtime/core

bench: .venv/installed-bench
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf .venv build dist *.egg-info $(CORE)/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The stem names the extra to install.
.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
