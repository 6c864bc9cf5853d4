PYTHON ?= python3
BIN := .venv/bin

KERNELS := $(shell grep -rlE "^@(kernel|inner)" --include="*.py" lcip_core)

.PHONY: run test check screenshots

run: .venv/installed .venv/kernels
	$(BIN)/lcip dashboard

test: .venv/installed-dev .venv/kernels
	$(BIN)/python -m pytest

check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

screenshots: .venv/installed-dev .venv/kernels
	$(BIN)/python -m pytest tests/dashboard/screenshots.py -k docs

# Compiled code holds copies of the kernels that it calls, and numba notices only changes to its own file.
.venv/kernels: $(KERNELS) | .venv/installed
	find lcip_core -name "*.nb[ic]" -delete
	touch $@

.venv/installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a minute or two."
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
