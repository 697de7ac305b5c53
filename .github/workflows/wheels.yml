# Build and test a wheel for each system. Publishing a release attaches them to it; a run by hand only keeps them.
name: Wheels

on:
  release:
    types: [published]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: manylinux_x86_64, runner: ubuntu-24.04 }
          - { system: manylinux_aarch64, runner: ubuntu-24.04-arm }
          - { system: musllinux_x86_64, runner: ubuntu-24.04 }
          - { system: macosx_x86_64, runner: macos-15-intel }
          - { system: macosx_arm64, runner: macos-15 }
          - { system: win_amd64, runner: windows-2025 }
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel~=4.4"
      # pyproject.toml has its settings, and the command that tests the wheel.
      - run: python -m cibuildwheel --output-dir dist
        env:
          CIBW_BUILD: cp311-${{ matrix.system }} cp315-${{ matrix.system }}
      - name: Check the size
        shell: bash
        run: test "$(wc -c <dist/*.whl)" -lt 120000000
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.system }}
          path: dist/*.whl
          compression-level: 0
          if-no-files-found: error

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: pipx run build --sdist
      - name: Check that the release is named for the version
        if: github.event_name == 'release'
        run: ls "dist/spellchan-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/*.tar.gz
          compression-level: 0

  attach:
    if: github.event_name == 'release'
    needs: [wheel, sdist]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          path: dist
          merge-multiple: true
      - run: gh release upload "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
