# Each target sets up what it needs in .venv, and no more.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell find bsp -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
HEADERS := $(shell find bsp -name '*.h')

ifdef DEBUG
export BSP_DEBUG := $(DEBUG)
endif

# Setting up imports setuptools and Cython several times, so it keeps their bytecode.
SETUP := PYTHONDONTWRITEBYTECODE= $(BIN)/python
INSTALL := $(SETUP) -m pip install --quiet --no-compile
COMPILE := $(SETUP) setup.py --quiet build_ext --inplace
# Writes out a list of requirements from pyproject.toml, given by its keys there.
LISTED := $(VENV)/requirements.txt
list = $(BIN)/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))$(1), sep='\n')" \
	>$(LISTED)
TOOLS := pip packaging --requirement $(LISTED)
READY := $(VENV)/installed $(VENV)/compiled

# `sanitize` needs GCC. Python's own flags make signed overflow wrap, which would hide it from UBSan.
SANITIZED := build/sanitized
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow
COPIED := setup.py pyproject.toml README.md _bsp_launcher.py bsp instances tests
KERNEL_TESTS := tests/test_move_checks.py tests/test_kernel_arrays.py tests/furnace tests/shop \
	$(addprefix tests/sequencing/lines/,local_search makespan prove test_exact.py test_lot_sizing_bound.py) \
	$(addprefix tests/sequencing/machine/,bound test_beam.py test_listing.py test_sabsp.py)

.PHONY: demo test sanitize lint build figures libraries kernels

# A plant.xlsx that is there may have been edited, so it is solved as it is.
demo: $(READY)
	test -e plant.xlsx || $(BIN)/bsp template --plant plant.xlsx
	$(BIN)/bsp solve plant.xlsx --out report.html

test: $(READY) $(VENV)/extra-test
	$(BIN)/python -m pytest --numprocesses 2

# It builds and tests a copy. Python frees little at its exit, so leaks are not looked for.
sanitize: $(VENV)/extra-test
	mkdir -p $(SANITIZED)
	rm -rf $(addprefix $(SANITIZED)/,$(COPIED))
	tar --create --exclude '*.so' --exclude __pycache__ $(COPIED) | tar --extract --directory $(SANITIZED)
	cd $(SANITIZED) && BSP_CFLAGS='-O1 -g1 -fno-wrapv $(SANITIZERS) -fno-sanitize-recover=all' \
		LDFLAGS='$(SANITIZERS)' CC=gcc $(abspath $(BIN))/python setup.py --quiet build_ext --inplace
	cd $(SANITIZED) && LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libubsan.so)" \
		ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 PYTHONMALLOC=malloc \
		PYTHONPATH="$$PWD" BSP_TEST_SEEDS=40 \
		$(abspath $(BIN))/python -m pytest --numprocesses 2 --capture sys $(KERNEL_TESTS)

lint: $(READY) $(VENV)/extra-test $(VENV)/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(KERNELS) examples/*/*.pyx
	$(BIN)/mypy

build: $(VENV)/installed
	@$(MAKE) --no-print-directory kernels

figures: $(READY) $(VENV)/extra-cp
	$(BIN)/python scripts/reproduce.py $(if $(QUICK),--quick)

# Python's own pip, if it has one, fills the environment much sooner than `venv` would.
# The libraries download while the kernels compile. setuptools imports `packaging`, so that comes before both.
$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv --without-pip $(VENV)
	@$(call list,['build-system']['requires'])
	$(PYTHON) -m pip --python $(BIN)/python install --quiet --no-compile $(TOOLS) 2>/dev/null \
		|| { $(PYTHON) -m venv $(VENV) && $(INSTALL) $(TOOLS); }
	@$(MAKE) --no-print-directory --jobs 2 libraries kernels
	$(INSTALL) --no-build-isolation --no-deps --editable .
	touch $@

$(VENV)/compiled: setup.py $(KERNELS) $(HEADERS) | $(VENV)/installed
	$(COMPILE)
	touch $@

$(VENV)/extra-%: $(VENV)/installed
	$(INSTALL) "bsp-scheduling[$*]"
	touch $@

libraries:
	@$(call list,['project']['dependencies'])
	$(INSTALL) --requirement $(LISTED)

kernels:
	$(COMPILE)
	touch $(VENV)/compiled
