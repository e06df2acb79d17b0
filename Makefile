PYTHON ?= python3
CORES ?= all
# More flags for Snakemake or for the benchmarks: make paper FLAGS=--dry-run
FLAGS ?=

VENV := .venv
LOWEST := .venv-lowest
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)
INSTALL := $(VENV)/bin/python -m pip install --quiet --constraint constraints.txt --editable
SNAKEMAKE := $(VENV)/bin/snakemake --cores $(CORES) $(FLAGS)

.PHONY: example paper paper-quick fetch docs test test-slow test-lowest test-slurm test-r lint bench dev

example: $(VENV)/.installed
	$(SNAKEMAKE)
	@echo "Report: results/example/report.html"

paper: $(VENV)/.installed
	$(SNAKEMAKE) --configfile config/paper.yaml

paper-quick: $(VENV)/.installed
	$(SNAKEMAKE) --configfile config/paper.yaml config/quick.yaml

fetch: $(VENV)/.installed
	$(SNAKEMAKE) --configfile config/paper.yaml -- fetch

docs: dev
	$(VENV)/bin/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/manual
	@echo "Manual: build/manual/index.html"

test: dev
	$(VENV)/bin/pytest --numprocesses auto --maxprocesses 4

test-slow: dev
	$(VENV)/bin/pytest --numprocesses auto --maxprocesses 4 -m slow

# Every dependency at the lowest version that pyproject.toml admits, in an environment of its own.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -nE 's/^    "([a-z0-9-]+)>=([0-9.]+)[^"]*",$$/\1==\2/p' pyproject.toml >$(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/pins.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest --numprocesses auto --maxprocesses 4

test-slurm: dev
	tests/slurm/with-cluster.sh $(VENV)/bin/pytest -m slurm

# Needs R, with the packages reticulate, png, testthat and igraph.
test-r: $(VENV)/.installed
	mkdir -p build
	cd build && R CMD build ../r-package && RETICULATE_PYTHON=$(CURDIR)/$(VENV)/bin/python \
		R CMD check --no-manual colsbmr_*.tar.gz
	grep '^Status: OK' build/colsbmr.Rcheck/00check.log

lint: dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/snakefmt --check Snakefile workflow
	$(VENV)/bin/snakemake --lint

bench: $(VENV)/.installed
	$(VENV)/bin/python -m benchmarks $(FLAGS)

dev: $(VENV)/.installed-dev

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(VENV)/bin/python
	$(INSTALL) .
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) '.[dev,docs,slurm]'
	@touch $@
