# Each target first makes .venv. `demo` installs the product and pycddlib, and the others add every tool.
PYTHON ?= python3
BIN := .venv/bin
PRODUCT := .venv/has-product
TOOLS := .venv/has-tools
# The compiled module is built again whenever its source changes.
INSTALLED_FROM := pyproject.toml setup.py $(wildcard exactfacet/integer/nodes/nogoods.p*)

.PHONY: demo test lint site reference bench setup

demo: $(PRODUCT)
	@mkdir -p build
	$(BIN)/exactfacet separate examples/example1.lp --split "x1 <= 0" --point 1/2,1 --certificate build/cut.json
	$(BIN)/exactfacet check build/cut.json --model examples/example1.lp

test: $(TOOLS)
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

site: $(TOOLS)
	$(BIN)/mkdocs build --strict

reference: $(TOOLS)
	$(BIN)/python -m scripts.reference

bench: $(TOOLS)
	sh scripts/system-packages.sh peers
	$(BIN)/python -m benchmarks $(ONLY)

setup: $(TOOLS)

$(PRODUCT): $(INSTALLED_FROM)
	sh scripts/install.sh $(PYTHON) cdd
	touch $@

$(TOOLS): $(INSTALLED_FROM)
	sh scripts/install.sh $(PYTHON) dev
	touch $(PRODUCT) $@
