# Every target sets up what it needs, in .venv, at the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
COMMITS ?= 5

.PHONY: signatures help reproduce test install figures lint peers questions speed features cores specialists quality growth tables history compare suites site floors

reproduce: .venv/base ## the paper's tables and figures; ARGS=--small leaves out the large graphs
	$(BIN)/dsdbench reproduce $(ARGS)

help: ## this list
	@sed -n 's/^\([a-z]*\):.*## /\1:/p' Makefile | awk -F: '{ printf "%-10s %s\n", $$1, $$2 }'

test: .venv/dev ## the tests, on every core; ARGS go to pytest
	DSDBENCH_OFFLINE=1 $(BIN)/python -m pytest --numprocesses auto --dist loadfile $(ARGS)

install: .venv/base ## sets up .venv, with dsdbench and asv in .venv/bin

figures: .venv/base ## draws the tables and figures again, from the stored results
	$(BIN)/dsdbench figures $(ARGS)

lint: .venv/dev ## style, types and the layers of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

peers: .venv/peers ## the race against other codes; ARGS=FOLDER has the graphs
	$(BIN)/dsdbench bench --preset peers --out results/race $(ARGS)

questions: .venv/peers ## the same for size limits and cliques
	$(BIN)/dsdbench bench --preset questions --out results/race-questions $(ARGS)

speed: .venv/base ## times starting, reading, iterations and the largest graphs
	$(BIN)/dsdbench bench --preset speed --out results/race-speed $(ARGS)

features: .venv/base ## times every feature, through Python and the command line
	$(BIN)/python -m benchmarks.features $(ARGS)

cores: .venv/base ## what a second thread gains, and the delay between the cores
	$(BIN)/python -m benchmarks.cores $(ARGS)

specialists: .venv/base ## the race for trusses, nuclei, connectivity, cliques and plexes
	$(BIN)/python -m benchmarks.specialists $(ARGS)

quality: .venv/base ## scores bursts, p-values, episodes and samples
	$(BIN)/python -m benchmarks.quality $(ARGS)

growth: .venv/base ## times every question on every synthetic shape, at two sizes
	$(BIN)/python benchmarks/growth.py $(ARGS)

signatures: .venv/dev ## lists the kernels and types that the tests reach, for the build
	rm -f .venv/met && DSDBENCH_SIGNATURES=$(CURDIR)/.venv/met $(MAKE) test
	LC_ALL=C sort -u .venv/met > dsdbench/building/signatures.txt

tables: .venv/base ## fills the README and docs/performance.md from results/
	$(BIN)/python -m benchmarks.tables

site: .venv/dev ## builds the docs as a site, in site/
	$(BIN)/sphinx-build --quiet --fail-on-warning docs site

floors: ## runs the tests with the oldest versions that pyproject.toml allows
	$(PYTHON) -m venv .venv/floors
	.venv/floors/bin/python -m pip install --quiet --editable '.[dev]' \
		$$(sed -n '/^dependencies/,/^]/s/^ *"\([^">]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
	DSDBENCH_OFFLINE=1 .venv/floors/bin/python -m pytest $(ARGS)

suites: .venv/base ## runs every asv benchmark once, on a tiny graph, and fails if one does
	DSDBENCH_DATASETS=$${DSDBENCH_DATASETS:-karate} $(BIN)/python -m benchmarks.commits --suites

history: .venv/base ## measures the last COMMITS commits with asv, and builds its site
	$(BIN)/python -m benchmarks.commits --history $(COMMITS)

compare: .venv/base ## fails if HEAD is slower than BASE=<commit>, or answers differently
	@test -n "$(BASE)" || { echo "usage: make compare BASE=<commit>" >&2; exit 2; }
	$(BIN)/python -m benchmarks.commits --compare "$(BASE)"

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
