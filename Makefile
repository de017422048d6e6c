PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell find materialize -name '*.pyx' -o -name '*.pxd')
BUILD_INPUTS := pyproject.toml setup.py $(KERNELS)

.PHONY: demo test lint bench clean

demo: .venv/installed
	$(BIN)/materialize run ontologies/clinic.ttl ontologies/clinic-data.ttl --store build/clinic
	@printf '\nWho has a disorder that a bacterium causes? The data alone shows one patient:\n\n'
	$(BIN)/materialize query ontologies/clinic-data.ttl -q queries/bacterial-infection.rq
	@printf '\nWith the ontology there are four, and two of the bacteria have no name:\n\n'
	$(BIN)/materialize query build/clinic -q queries/bacterial-infection.rq

test: .venv/installed-for-development
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-for-development
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/cython-lint $(KERNELS)
	$(BIN)/mypy

bench: .venv/installed-for-benchmarks
	$(BIN)/python -m benchmarks $(WORKLOADS)

clean:
	rm -rf .venv build dist *.egg-info
	find materialize -name '*.so' -delete

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q materialize
	touch $@

.venv/installed-for-development: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test,lint]'
	$(BIN)/python -m compileall -q materialize
	touch .venv/installed $@

.venv/installed-for-benchmarks: .venv/installed-for-development
	$(BIN)/pip install --quiet --disable-pip-version-check matplotlib owlrl
	touch $@
