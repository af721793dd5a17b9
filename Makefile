PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PACKAGE ?= --editable .
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install demo test lint check-wheel benchmark dashboards stack-up stack-down live

install: $(VENV)/.product

demo: $(VENV)/.product
	$(BIN)/moortwin demo --out out/demo

test: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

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

SCRIPT_read := read_files
SCRIPT_lines := line_models
SCRIPT_noise := dynamic_noise
SCRIPT_live := live_farm
SCRIPT_kernels := kernels
SCRIPT_scale := farm_sizes
SCRIPT_plant := plant_storm
SCRIPT_floater := floater_hour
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
