name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Debian's packages. Ubuntu has its Chromium only as a snap.
    container:
      image: golang:1.26-bookworm
      # .ci/with-sctp boots User-Mode Linux, which uses ptrace and runs code from /dev/shm.
      options: --cap-add SYS_PTRACE --tmpfs /dev/shm:rw,exec,size=3g
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # .ci/api-check compares with the released commit
      - name: Trust the checkout, which belongs to another user
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
