name: checks
on: [push, pull_request]
permissions:
  contents: read
jobs:
  checks:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11", chromium: google-chrome }
          - { os: ubuntu-latest, python: "3.13", chromium: google-chrome }
          - os: windows-latest
            python: "3.13"
            chromium: C:\Program Files\Google\Chrome\Application\chrome.exe
          - os: macos-latest
            python: "3.13"
            chromium: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
    env:
      CHROMIUM: ${{ matrix.chromium }}
      REQUIRE_BROWSER: "1"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os != 'Windows'
        run: bash .ci/run
      - if: runner.os == 'Windows' # which has no make
        shell: bash
        run: |
          python -m pip install -e ".[dev]"
          python -m pytest -n 2 --dist loadscope --no-loadscope-reorder
