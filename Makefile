# Every target works in a local environment, .venv, and installs there only what it needs.

PYTHON ?= python3
PYTEST_FLAGS ?=
BENCH_FLAGS ?=

VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
KERNELS := $(wildcard $(addprefix jcf_fast/kernels/*.,pyx pxd h))
CYTHON := $(filter-out %.h,$(KERNELS))
UNBUILT := $(strip $(foreach f,$(filter %.pyx,$(KERNELS)),$(if $(wildcard $(f:.pyx=.*.so)),,$(f))))
TRIAL := $(CURDIR)/build/wheel-trial
CHECKED := $(CURDIR)/build/checked
LOWEST := $(CURDIR)/build/lowest
IN_CHECKED := PYTHONPATH="$(CHECKED)/lib" PYTHONSAFEPATH=1

# Only `make demo` may go without a C compiler, and not if that would leave old kernels in use.
export JCF_REQUIRE_KERNELS := \
	$(if $(filter-out demo,$(MAKECMDGOALS))$(wildcard jcf_fast/kernels/*.so),1,0)

.PHONY: help build demo test test-checked test-lowest lint format docs docs-test bench accuracy dist dist-test clean
.NOTPARALLEL:

help:  ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile

build: $(VENV)/built  ## Compile the kernels and install the checkout in .venv

demo: build  ## Show the blocks and a basis of the paper's Example 5
	@$(BIN)/jcf --basis examples/example5.csv

test: build $(VENV)/group-test  ## Run the tests on both backends
	$(BIN)/pytest $(PYTEST_FLAGS)

# A kernel cannot raise from its loop, so a bad index is reported as an unraisable exception.
test-checked: $(VENV)/group-build $(VENV)/group-test build  ## Test a build that checks every index
	JCF_BOUNDS_CHECK=1 $(BIN)/python setup.py --quiet build \
		--build-base "$(CHECKED)" --build-lib "$(CHECKED)/lib"
	$(IN_CHECKED) $(BIN)/python -c 'import jcf_fast; print(jcf_fast.__file__)' | grep -F "$(CHECKED)"
	$(IN_CHECKED) $(BIN)/pytest tests -W error::pytest.PytestUnraisableExceptionWarning \
		$(PYTEST_FLAGS)

# The kernels are those built on the newest SciPy, as pip builds them for a user with an old one.
test-lowest: build  ## Test on the lowest dependencies of pyproject.toml; needs Python 3.11 or 3.12
	$(BIN)/python -m venv --without-pip "$(LOWEST)"
	sed -n '/^dependencies/,/^\[project.scripts/p' pyproject.toml | grep -o '"[^"]*>=[^"]*"' | \
		tr -d '"' | sed 's/>=/==/' > "$(LOWEST)/pins.txt"
	$(PIP) --python "$(LOWEST)" install --requirement "$(LOWEST)/pins.txt" --group test
	PYTHONPATH="$(CURDIR)" "$(LOWEST)/bin/pytest" $(PYTEST_FLAGS)

lint: build $(VENV)/group-lint  ## Check style, types, and the stubs of the compiled modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(CYTHON)
	$(BIN)/stubtest jcf_fast.kernels --mypy-config-file pyproject.toml \
		--allowlist .ci/stubtest-allowlist.txt

format: $(VENV)/group-lint  ## Format the Python code
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

docs: build $(VENV)/group-docs  ## Build the site in site/
	PATH="$(CURDIR)/$(BIN):$$PATH" mkdocs build --strict

docs-test: docs $(VENV)/group-browser  ## Test the site in Chromium, which must be on PATH
	$(BIN)/pytest tests/site -m site

bench: build $(VENV)/group-bench  ## Time the kernels and the solvers; BENCH_FLAGS=--save stores them
	$(BIN)/python -m benchmarks.kernels $(BENCH_FLAGS)
	$(BIN)/python -m benchmarks.speed $(BENCH_FLAGS)
	$(BIN)/python -m benchmarks.pencils $(BENCH_FLAGS)
	$(BIN)/python -m benchmarks.exceptional $(BENCH_FLAGS)

accuracy: build  ## Count the wrong answers of "auto" and "paper" on the gallery
	$(BIN)/python -m benchmarks.accuracy $(BENCH_FLAGS)

dist: $(VENV)/group-dist  ## Build the sdist, and a wheel from it, in dist/
	$(BIN)/pyproject-build

# As cibuildwheel does it: a new environment, the tests of the sdist, and an empty folder to run in.
dist-test: $(VENV)/group-dist  ## Rehearse the wheels job: test a wheel that is built from the sdist
	rm -rf "$(TRIAL)" && mkdir -p "$(TRIAL)/source" "$(TRIAL)/empty"
	$(BIN)/pyproject-build --outdir "$(TRIAL)"
	tar -xzf "$(TRIAL)"/*.tar.gz --strip-components 1 -C "$(TRIAL)/source"
	$(PYTHON) -m venv --without-pip "$(TRIAL)/venv"
	$(PIP) --python "$(TRIAL)/venv" install "$(TRIAL)"/*.whl --group test
	cd "$(TRIAL)/empty" && PATH="$(TRIAL)/venv/bin:$$PATH" pytest "$(TRIAL)/source/tests" $(PYTEST_FLAGS)

clean:  ## Remove all that was built, but keep .venv
	rm -rf build dist site *.egg-info jcf_fast/kernels/*.so $(VENV)/built

$(VENV)/ready:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "jcf needs Python 3.11 or later: try make PYTHON=python3.11" >&2; exit 1; }
	@echo "Making the environment $(VENV)."
	@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@$(PIP) install "pip>=25.1"
	@touch $@

# The dependency groups of pyproject.toml.
$(VENV)/group-%: pyproject.toml | $(VENV)/ready
	@echo "Installing the $* tools."
	@$(PIP) install --group $*
	@touch $@

# Install anew if the set-up has changed. Otherwise compile only the kernels that have.
$(VENV)/built: pyproject.toml setup.py $(KERNELS) | $(VENV)/group-build
	@echo "Compiling the kernels, which takes a minute or two."
	@$(if $(filter pyproject.toml setup.py,$?),\
		$(PIP) install --no-build-isolation --editable .,\
		$(BIN)/python setup.py --quiet build_ext --inplace)
	@touch $@

ifneq ($(UNBUILT),)
.PHONY: unbuilt
$(VENV)/built: unbuilt
endif
