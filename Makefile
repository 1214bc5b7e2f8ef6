PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: setup reproduce test train finetune

setup: .venv/.dev
	@scripts/system-packages.sh pipeline

reproduce: setup
	$(BIN)/dvc repro

test: setup .venv/.train
	@scripts/system-packages.sh test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 --dist loadfile

train: setup .venv/.train
	@scripts/system-packages.sh train
	$(BIN)/dvc repro pipeline/network/dvc.yaml
	cp -R data/network/bundles/default data/network/bundles/live chordsmith/models/
	$(BIN)/dvc repro

finetune: setup .venv/.train
	$(BIN)/dvc repro pipeline/finetune/dvc.yaml

.venv/bin/python:
	@PYTHON="$(PYTHON)" scripts/system-packages.sh python
	$(PYTHON) -m venv .venv

# One stamp for each extra of pyproject.toml.
.venv/.%: pyproject.toml constraints.txt | .venv/bin/python
	@echo "Installing Chordsmith with its '$*' extra into .venv"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[$*]"
	@touch $@
