# Builds and tests on each system. A tag such as v1.2.3 also makes a draft release with the .vsix and the tarball.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      MODE4_TEST_GIT: 1
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # npm cannot install from a shallow clone.
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - name: Install micromamba, which the tests install code-server with
        if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@v2
      - run: npm run package
      - run: npm run lint && npm run typecheck
        if: runner.os == 'Linux'
      # With CI set, the tests insist on the Z80's test vectors, which are not in the repository.
      - run: env -u CI npm test -- unit adapter
      - run: npm test -- windows
        if: runner.os == 'Windows'
      - name: Test in code-server and a browser
        if: runner.os == 'Linux'
        run: npm test -- extension editor editor-details
      - name: Test in desktop VS Code
        if: runner.os != 'Linux'
        run: npx tsx test/extension/support/run.ts --download
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: screenshots-${{ matrix.os }}
          path: out/screenshots
          if-no-files-found: ignore

  release:
    if: github.ref_type == 'tag'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm run package && npm pack
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes mode4.vsix mode4-*.tgz
        env:
          GH_TOKEN: ${{ github.token }}
