# Each target first installs the extra that it needs into .venv. Each of these includes the one before.
PYTHON ?= python3
BIN := .venv/bin
PRODUCT := .venv/has-product
TESTS := .venv/has-tests
SOLVERS := .venv/has-solvers
TOOLS := .venv/has-tools
# The compiled module is built again whenever its source changes.
INSTALLED_FROM := pyproject.toml setup.py $(wildcard exactfacet/integer/nodes/nogoods.p*)

.PHONY: demo test test-solvers verified test-verified lint site reference bench setup

demo: $(PRODUCT)
	@mkdir -p build
	$(BIN)/exactfacet separate examples/example1.lp --split "x1 <= 0" --point 1/2,1 --certificate build/cut.json
	$(BIN)/exactfacet check build/cut.json --model examples/example1.lp

test: $(TESTS)
	$(BIN)/pytest -q -n auto --maxprocesses 4

# CPLEX and Gurobi are commercial, and Cbc is large. Tests that need one skip under `make test`.
test-solvers: $(SOLVERS)
	$(BIN)/pytest -q -n auto --maxprocesses 4 $$(grep -rlE --include='test_*.py' '"(cplex|gurobipy|mip|pulp)"' tests)

# The checker that is proven correct. Its build fails unless Coq finds each theorem closed.
verified: $(PRODUCT)
	sh scripts/system-packages.sh kernel
	mkdir -p build/kernel
	$(MAKE) --no-print-directory -j 2 -C build/kernel -f ../../proofs/kernel/Makefile
	install build/kernel/exactfacet-kernel $(BIN)

# These tests skip under `make test`, unless the kernel is on the path.
test-verified: verified $(TESTS)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n auto --maxprocesses 4 tests/certificates/verified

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

$(TESTS): $(INSTALLED_FROM)
	sh scripts/install.sh $(PYTHON) tests
	touch $(PRODUCT) $@

$(SOLVERS): $(INSTALLED_FROM)
	sh scripts/install.sh $(PYTHON) solver-tests
	touch $(PRODUCT) $(TESTS) $@

$(TOOLS): $(INSTALLED_FROM)
	sh scripts/install.sh $(PYTHON) dev
	touch $(PRODUCT) $(TESTS) $(SOLVERS) $@
