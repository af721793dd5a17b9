PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGE ?= --editable .
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install demo test test-oldest-numba lint check-wheel benchmark dashboards stack-up stack-down live

install: $(VENV)/.product

demo: $(VENV)/.product
	$(BIN)/moortwin demo --out out/demo

test: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

# The oldest Numba needs an older NumPy and SciPy too, so pip chooses those.
OLDEST_NUMBA = $(shell sed -n 's/.*"numba>=\([0-9.]*\),.*/\1/p' pyproject.toml)
KERNEL_TESTS := tests/_numba tests/api/test_physics.py tests/links/test_links_against_numpy.py tests/links/test_rainflow.py \
	tests/motion/test_jump_rules.py tests/motion/test_signal.py tests/twin/test_mooring.py
test-oldest-numba:
	$(PYTHON) -m venv .venv-oldest
	grep -viE '^(numba|llvmlite|numpy|scipy)' constraints.txt > .venv-oldest/constraints.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/constraints.txt . numba==$(OLDEST_NUMBA) \
		hypothesis moorpy pandas pylife pytest pytest-timeout rainflow
	.venv-oldest/bin/python -m pytest --quiet $(KERNEL_TESTS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.test
	$(BIN)/python benchmarks/replay_day.py $(ARGS)

check-wheel:
	rm -rf dist .venv-wheel
	$(PYTHON) -m venv .venv-wheel
	.venv-wheel/bin/python -m pip wheel --quiet --no-deps --wheel-dir dist .
	.venv-wheel/bin/python -m pip install --quiet --constraint constraints.txt dist/*.whl
	deploy/check_install.sh .venv-wheel/bin

SCRIPT_year := sound_year
SCRIPT_read := read_files
SCRIPT_lines := line_models
SCRIPT_noise := dynamic_noise
SCRIPT_live := live_farm
SCRIPT_kernels := kernels
SCRIPT_scale := farm_sizes
SCRIPT_plant := plant_storm
SCRIPT_floater := floater_hour
SCRIPT_friction := fairlead_friction
benchmark-%: $(VENV)/.test
	OPENBLAS_NUM_THREADS=1 PYTHONPATH=tests:deploy/local $(BIN)/python benchmarks/$(SCRIPT_$*).py $(ARGS)

dashboards: $(VENV)/.test
	$(BIN)/moortwin grafana build config/site.toml --out dashboards

stack-up stack-down: stack-%:
	$(PYTHON) deploy/local/stack.py $*

# Each run has a topic and a database of its own, so that synthetic motion never mixes with other data.
live: RUN := demo_$(shell date +%Y%m%d_%H%M%S)
live: export MOORTWIN_KAFKA_TOPIC = $(RUN)
live: export MOORTWIN_KAFKA_GROUP = $(RUN)
live: export MOORTWIN_INFLUX_BUCKET = $(RUN)
live: $(VENV)/.product stack-up
	$(BIN)/moortwin simulate config/site.toml --hours 3 --rate 20 --out out/$(RUN)/synthetic.parquet
	$(BIN)/moortwin publish config/site.toml out/$(RUN)/synthetic.parquet --speed 0 --start now-3h
	$(BIN)/moortwin serve config/site.toml --state out/$(RUN)/state --exit-when-idle 2
	$(BIN)/moortwin report out/$(RUN) --out out/$(RUN)
	@echo "The points are in the database $(RUN) at http://127.0.0.1:8086. make stack-down stops the servers."

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "moortwin needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) $(PACKAGE)
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) $(PACKAGE)'[$*]'
	@touch $@ $(VENV)/.product
