# Every target sets up what it needs, in .venv, at the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
COMMITS ?= 5

.PHONY: reproduce test install figures lint peers speed tables history compare floors

reproduce: .venv/base ## ARGS=--small leaves out the three large graphs
	$(BIN)/dsdbench reproduce $(ARGS)

test: .venv/dev
	DSDBENCH_OFFLINE=1 $(BIN)/python -m pytest $(ARGS)

install: .venv/base

figures: .venv/base
	$(BIN)/dsdbench figures $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

peers: .venv/peers
	$(BIN)/dsdbench bench --preset peers --out results/race $(ARGS)

speed: .venv/base
	$(BIN)/dsdbench bench --preset speed --out results/race $(ARGS)

tables: .venv/base ## fills the README and docs/performance.md from results/race
	$(BIN)/python -m dsdbench.bench.report.pages

floors: ## runs the tests with the oldest versions that pyproject.toml allows
	$(PYTHON) -m venv .venv/floors
	.venv/floors/bin/python -m pip install --quiet --editable '.[dev]' \
		$$(sed -n '/^dependencies/,/^]/s/^ *"\([^">]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
	DSDBENCH_OFFLINE=1 .venv/floors/bin/python -m pytest $(ARGS)

history: .venv/base
	$(BIN)/python -m dsdbench.bench.commits --history $(COMMITS)

compare: .venv/base
	@test -n "$(BASE)" || { echo "usage: make compare BASE=<commit>" >&2; exit 2; }
	$(BIN)/python -m dsdbench.bench.commits --compare "$(BASE)"

.venv/base: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dsdbench needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/dev: .venv/base
	$(INSTALL) '.[dev]'
	touch $@

# Not fatal: the race leaves out a peer that is absent.
.venv/peers: .venv/base
	$(INSTALL) '.[peers]' && touch $@ || echo "NetworKit and igraph could not be installed"
