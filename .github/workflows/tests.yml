name: tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Install OSRM
        run: python .ci/install_osrm.py
        continue-on-error: true  # without it, its tests skip
      - name: Test
        run: python run.py test -rs
      - name: Start through the Windows launcher
        if: runner.os == 'Windows'
        shell: cmd
        run: run.bat solve day3 --iterations 100

  lint-and-lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install --constraint constraints.txt --editable ".[test,lint]"
      - run: ruff check . && ruff format --check . && mypy
      - run: python .ci/check_wheels.py
      - run: python .ci/other_versions.py lowest
