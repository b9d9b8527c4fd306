name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  all:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # Debian, whose Chromium tests the site
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  bounds-checked:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: make test-checked PYTEST_FLAGS="-n auto"
        env:
          OPENBLAS_NUM_THREADS: "1"
