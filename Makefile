# Each target sets up what it needs in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(wildcard bsp/*.pyx bsp/*.pxd bsp/*/*.pyx bsp/*/*.pxd)

.PHONY: demo test lint build figures

$(VENV)/installed: pyproject.toml setup.py $(KERNELS) $(wildcard bsp/*/*.h)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[test]"
	touch $@

demo: $(VENV)/installed
	$(BIN)/bsp solve instances/three-items.json --plot plan.png

test: $(VENV)/installed
	$(BIN)/python -m pytest

lint: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --no-compile cython-lint mypy ruff
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(KERNELS) examples/*/*.pyx
	$(BIN)/mypy

build: $(VENV)/installed
	BSP_DEBUG=$(DEBUG) $(BIN)/python setup.py --quiet build_ext --inplace --force

figures: $(VENV)/installed
	$(BIN)/python scripts/reproduce.py $(if $(QUICK),--quick)
