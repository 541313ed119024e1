# `make run` and `make test` need only Python 3.11 or later: they set up .venv themselves.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
TOOLS := .venv/tools

.PHONY: run examples test test-lowest prove bench lint docs install pin
run: install
	$(BIN)/compbridge run

# These take longer than those of config/config.yaml.
LONG_STUDIES := two_span_girder equal_strength least_prestress_always least_reinforcement effective_width
examples: run
	$(BIN)/compbridge run $(LONG_STUDIES:%=studies/%.yaml)

# Many tests wait for other processes, so there is one more of them than a small machine has cores.
test: install $(TOOLS)
	$(BIN)/pytest -n 3 --dist worksteal

prove: install $(TOOLS) .venv/opensees test-lowest
	$(BIN)/pytest -n 3 --dist worksteal -m slow -rP

# The tests again, with the lowest versions of the dependencies that pyproject.toml allows.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/pytest -n 3 --dist worksteal

.venv-lowest/installed: $(INSTALLED)
	$(BIN)/uv pip compile --quiet --python $(BIN)/python --resolution lowest-direct --no-deps pyproject.toml -o .venv/lowest.txt
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python .venv-lowest/bin/python --compile-bytecode -r .venv/lowest.txt -e '.[test]'
	.venv-lowest/bin/python -m compbridge_core.models
	touch $@

# OpenSees has a restrictive licence, so it stays out of the environment itself.
.venv/opensees: $(INSTALLED) tests/benchmarks/peers.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python --target $@ -c tests/benchmarks/peers.txt openseespy
	touch $@

# The peers get an environment of their own, with the tests' helpers. OpenSees needs the libraries that it bundles.
bench: .venv-bench/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
	LD_LIBRARY_PATH=$$(echo .venv-bench/lib/*/site-packages/openseespylinux/lib) \
	.venv-bench/bin/python -m tests.benchmarks $(ONLY)

.venv-bench/installed: $(INSTALLED) tests/benchmarks/peers.txt
	$(BIN)/python -m venv .venv-bench
	$(BIN)/uv pip install --quiet --python .venv-bench/bin/python --compile-bytecode -c constraints.txt -e '.[test]' -r tests/benchmarks/peers.txt
	.venv-bench/bin/python -m compbridge_core.models
	touch $@

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check workflow

docs: $(INSTALLED)
	$(BIN)/python -m compbridge_core.report.reference.declarations > docs/reference.md
	$(BIN)/python -m compbridge_core.report.reference.editor_schema > studies/study.schema.json

install: $(INSTALLED)
	$(BIN)/python -m compileall -q compbridge_core
	$(BIN)/python -m compbridge_core.models

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt -e .
	touch $@

$(TOOLS): $(INSTALLED)
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt -e '.[test,lint]'
	touch $@

# Pins the newest versions that pyproject.toml allows.
pin:
	$(BIN)/uv pip compile --quiet --upgrade --universal --python-version 3.11 --all-extras --no-header --no-annotate pyproject.toml -o constraints.txt
