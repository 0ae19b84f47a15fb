PYTHON ?= python3
VENV ?= .venv
CORPUS ?= ../shared/corpus
BIN = $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

.PHONY: help install demo test lint model deps-ubuntu

help: ## list the targets
	@grep -hE '^[a-z-]+:.*## ' $(MAKEFILE_LIST) | sed -E 's/:.*## /\t/' | expand -t 16

$(VENV)/.installed: setup.py
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e '.[dev]'
	touch $@

install: $(VENV)/.installed ## make a virtual environment with the project and its test tools

demo: install ## classify a drawn page and leave the result in demo/
	hwsep demo -o demo

test: install ## run the tests
	pytest

lint: install ## run ruff and mypy
	ruff check .
	ruff format --check .
	mypy
