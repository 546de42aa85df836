PYTHON ?= python3
BIN := .venv/bin
FLIGHTS = $$($(BIN)/python -m tests.flights)

.PHONY: demo test test-slow test-engines test-wheel lint fuzz bench bench-commands bench-engines calibrate

demo: .venv/installed-demo
	$(BIN)/seawall profile "$(FLIGHTS)"
	$(BIN)/seawall attack inflate cover-set wide-range --quick

test: .venv/installed-dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto -m "not slow"

test-slow: .venv/installed-dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto -m slow

test-engines: .venv/installed-engines
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --engines -m engines

test-wheel: .venv/installed-dev
	PYTHON=$(BIN)/python .ci/check-install

fuzz: .venv/installed-dev .venv/installed-fuzz
	$(BIN)/python -m tests.fuzzing.run saved -max_total_time=300
	$(BIN)/python -m tests.fuzzing.run files -max_total_time=300

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks.speed

bench-commands: .venv/installed-bench
	$(BIN)/python -m benchmarks.commands

bench-engines: .venv/installed-engines
	$(BIN)/python -m benchmarks.engines

calibrate: .venv/installed-bench
	$(BIN)/python -m benchmarks.calibrate_distinct
	$(BIN)/python -m benchmarks.calibrate_coresets
	$(BIN)/python -m benchmarks.calibrate_rows
	$(BIN)/python -m benchmarks.calibrate_cuts
	$(BIN)/python -m benchmarks.calibrate_recovery
	$(BIN)/python -m benchmarks.calibrate_moments

# One stamp for each extra in pyproject.toml.
.venv/installed-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
