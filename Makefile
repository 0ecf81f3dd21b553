# Each target first makes .venv, with cddlib's headers and every extra.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint bench setup

demo: $(READY)
	@mkdir -p build
	$(BIN)/exactfacet separate examples/example1.lp --split "x1 <= 0" --point 1/2,1 --certificate build/cut.json
	$(BIN)/exactfacet check build/cut.json --model examples/example1.lp

test: $(READY)
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	sh scripts/system-packages.sh peers
	$(BIN)/python -m benchmarks $(ONLY)

setup: $(READY)

$(READY): pyproject.toml
	sh scripts/system-packages.sh cdd $(PYTHON)
	$(PYTHON) -m venv .venv
	sh scripts/install.sh $(BIN)/python
	touch $@
