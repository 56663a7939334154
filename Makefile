PYTHON ?= python3
OUT ?= outputs
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
OCR_WHEELS := onnxruntime,opencv-python-headless,opencv-python,pyclipper,shapely

# LANG is also the locale's variable, so it counts only when it is given to make itself.
LANG_OPTION := $(if $(filter command line,$(origin LANG)),--lang $(if $(filter ja%,$(LANG)),ja,en))
OPTIONS := $(LANG_OPTION) $(if $(TERMS),--terms "$(TERMS)") $(if $(XLSX),--xlsx) $(if $(STRICT),--strict) \
	$(if $(FAIL_ON),--fail-on $(FAIL_ON)) $(if $(MONTH),--month "$(MONTH)") $(ARGS)

.PHONY: ingest review update audit setup test lint bench samples pictures trade-prices golden pins clean

ingest: .venv/.ready
ifdef IN
	@$(BIN)/nencho ingest "$(IN)" --out "$(OUT)" $(OPTIONS)
else
	@mkdir -p inbox
	@$(BIN)/nencho ingest inbox --if-empty samples --out "$(OUT)" $(OPTIONS)
endif

review: .venv/.ready
	@$(if $(IN),,mkdir -p inbox)
	@$(BIN)/nencho review "$(or $(IN),inbox)" --out "$(OUT)" $(OPTIONS)

update: .venv/.ready
	@$(if $(IN),,mkdir -p inbox)
	@$(BIN)/nencho update "$(or $(IN),inbox)" $(LANG_OPTION)

audit: .venv/.ready
ifdef BILLS
	@$(BIN)/nencho audit "$(BILLS)" $(if $(IN),"$(IN)",$(wildcard inbox)) --out "$(OUT)" $(OPTIONS)
else
	@echo "No BILLS=file was given, so the invented example is audited."
	@$(BIN)/nencho audit examples/bills.csv examples/notices --out "$(OUT)" $(OPTIONS)
endif

setup: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("nencho needs Python 3.11 or later: try make PYTHON=python3.12")'
	@echo "Setting up .venv; this takes a minute or two, once."
	@$(PYTHON) -m venv .venv
	@$(INSTALL) --editable .
	@$(INSTALL) --only-binary $(OCR_WHEELS) --editable '.[ocr]' 2>.venv/ocr.log || \
		echo "OCR could not be installed here (see .venv/ocr.log). Going on without it: scans and pictures will be errors."
	@touch $@

.venv/.ready-dev: .venv/.ready
	@$(INSTALL) --editable '.[dev]'
	@touch $@

test: .venv/.ready-dev
	$(BIN)/python -m pytest -q $(ARGS)

lint: .venv/.ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.ready-dev
	$(BIN)/python -m tests.tools.bench $(ARGS)

samples: .venv/.ready
	$(BIN)/python -m tests.tools.samples

pictures: .venv/.ready-dev
	$(BIN)/python -m tests.tools.pictures

trade-prices: .venv/.ready
	$(BIN)/python -m tests.tools.trade_prices "$(FROM)"

golden: .venv/.ready-dev
	$(BIN)/python -m pytest -q tests/pipeline/export/test_golden.py --rewrite-golden

# Intel Macs need an older cryptography, which pyproject.toml gives them.
pins:
	rm -rf build/pins && $(PYTHON) -m venv build/pins
	build/pins/bin/python -m pip install --quiet --editable '.[ocr,dev]'
	build/pins/bin/python -m pip freeze --exclude-editable | \
		sed "/^cryptography/s/$$/; sys_platform != 'darwin' or platform_machine != 'x86_64'/" > constraints.txt
	rm -rf build/pins

clean:
	rm -rf .venv .bench build dist *.egg-info outputs/.cache
