name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  run:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      # Debian 12 has the versions of Coq and MathComp that the proofs are written for.
      image: rust:1-bookworm
      options: --init
    steps:
      - run: apt-get update -q && apt-get install -qy python3-venv python3-dev
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The releases are installed from the history.
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
