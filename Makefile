# Each target first sets up .venv, if it is not there. docs/install.md has the same steps without make.
PYTHON ?= python3
BIN := $(if $(filter Windows_NT,$(OS)),.venv/Scripts,.venv/bin)
INSTALL ?= $(BIN)/python -m pip install
READY := .venv/installed

.PHONY: run test replicate smoke renew lint install

run: $(READY)  ## The main job: a foreign shock to 417,657 synthetic firms.
	$(BIN)/gtrade run counterfactual --shock world-tfp

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

replicate: $(READY)  ## Every exhibit of all five papers, the scorecard and the report.
	$(BIN)/gtrade run all

smoke: $(READY)  ## The same, at small sizes.
	$(BIN)/gtrade run all --config smoke

renew: $(READY)  ## Write out the Snakemake rules, their rows in the manual and the default config.
	$(BIN)/python -m gtrade.replication.renew

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --quiet --constraint constraints.txt --editable ".[dev]"
	echo done > $@
