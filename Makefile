PYTHON ?= python3
BIN := .venv/bin
PYTEST_ARGS ?= -q -n auto

.PHONY: report test lint

report: .venv/.installed
	$(BIN)/kensan check
	cp reports/latest/errata.md reports/errata.md
	$(BIN)/python examples/render_sample_page.py reports/sample/rendered-sample.png
	$(BIN)/kensan check reports/sample/rendered-sample.png --spec examples/sample-page.toml -o reports/sample

test: .venv/.installed
	$(BIN)/pytest $(PYTEST_ARGS)

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[test,lint]'
	touch $@
