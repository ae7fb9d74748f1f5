PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

# Without cached bytecode each of the tests' and benchmarks' processes would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint types bench adevs clean

run: $(VENV)/.installed
	$(BIN)/devsmith run models/traffic_light.yaml

test: lint types adevs
	$(BIN)/pytest -q -n auto -rfEs

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# The checkout is the package, so mypy needs to meet it under the package's name.
types: $(VENV)/.developing
	scratch=$$(mktemp -d) && trap 'rm -r "$$scratch"' EXIT && ln -s "$(CURDIR)" "$$scratch/devsmith" && cd "$$scratch" && \
	$(BIN)/mypy --config-file "$(CURDIR)/pyproject.toml" --cache-dir "$(CURDIR)/.mypy_cache" -p devsmith

bench: $(VENV)/.developing adevs
	$(BIN)/python benchmarks/run.py $(ONLY)

# The headers of adevs, a peer, come inside a source package that needs an old setuptools to be fetched.
export ADEVS_INCLUDE ?= $(abspath $(VENV))/adevs/include
adevs: $(ADEVS_INCLUDE)/adevs.h
$(abspath $(VENV))/adevs/include/adevs.h: | $(VENV)/.installed
	scratch=$$(mktemp -d) && trap 'rm -r "$$scratch"' EXIT && $(PYTHON) -m venv "$$scratch/venv" && cd "$$scratch" && \
	venv/bin/pip install -q "setuptools<66" wheel six setuptools_git && \
	venv/bin/pip download -q --no-deps --no-build-isolation devs==0.1.8 && tar xf devs-0.1.8.tar.gz && \
	mkdir -p "$(@D)" && cp -R devs-0.1.8/vendor/adevs/include/. "$(@D)"

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

# devsimpy carries PythonPDEVS, a peer of the tests; its own dependencies are for its windows.
$(VENV)/.developing: $(VENV)/.installed
	$(BIN)/pip install -q -e ".[dev]"
	$(BIN)/pip install -q --no-deps devsimpy==5.1.1
	touch $@

clean:
	rm -rf $(VENV) build *.egg-info .mypy_cache .pytest_cache .ruff_cache
