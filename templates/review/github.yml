# Stressbook: posts the diff on each pull request, and publishes the site from the default branch.
#
# GitHub Pages MAY MAKE THE SITE PUBLIC, even from a private repository, with the report and its releases.
# Check Settings > Pages first, and set its source to "GitHub Actions"; or delete the jobs `site` and `publish`.
name: Stressbook

on:
  pull_request:
  push:
    branches: ["**"]

permissions: {}

env:
  STRESSBOOK_PROJECT: "<PROJECT>"
  # A git URL or a wheel. Stressbook is not on PyPI: never put its bare name here.
  STRESSBOOK_SOURCE: "<SOURCE>"

defaults:
  run:
    shell: bash

jobs:
  diff:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0, submodules: recursive, lfs: true}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - name: Install
        run: pip install -- "$STRESSBOOK_SOURCE"
      - name: Compare
        env:
          TARGET_BRANCH: ${{ github.base_ref }}
        run: |
          base=$(git merge-base "refs/remotes/origin/$TARGET_BRANCH" HEAD)
          git lfs fetch origin "$base"
          git submodule foreach --recursive 'git lfs fetch --all && git lfs checkout'
          cd "$RUNNER_TEMP"
          status=0
          stressbook diff "$GITHUB_WORKSPACE/$STRESSBOOK_PROJECT" "$base" --format markdown >diff.md 2>errors.txt || status=$?
          echo "$status" >status.txt
          if [ ! -s diff.md ]; then
            { printf '## Stressbook could not compare\n\n'; sed 's/^/    /' errors.txt; } >diff.md
          fi
          cat diff.md >>"$GITHUB_STEP_SUMMARY"
          if [ "$(wc -c <diff.md)" -gt 60000 ]; then
            { head -c 60000 diff.md | sed '$d'; printf '\nCut short: the summary of the job has it all.\n'; } >comment.md
          else
            cp diff.md comment.md
          fi
      - name: Post
        # A fork's token cannot write. Its diff is in the summary of the job.
        if: github.event.pull_request.head.repo.full_name == github.repository
        env:
          GH_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.pull_request.number }}
        run: gh pr comment "$PULL_REQUEST" --repo "$GITHUB_REPOSITORY" --body-file "$RUNNER_TEMP/comment.md"
      - name: Fail if a check newly fails
        run: exit "$(cat "$RUNNER_TEMP/status.txt")"

  site:
    if: github.event_name == 'push' && github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0, submodules: recursive, lfs: true}
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - name: Install
        run: |
          sudo apt-get update
          sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz0b libfontconfig1
          pip install -- "$STRESSBOOK_SOURCE"
      - name: Build
        # With status 1 a check fails, and the site says so.
        run: |
          git submodule foreach --recursive 'git lfs pull'
          stressbook build "$STRESSBOOK_PROJECT" --out "$RUNNER_TEMP/stressbook" || [ $? -eq 1 ]
          test -f "$RUNNER_TEMP/stressbook/site/index.html"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: ${{ runner.temp }}/stressbook/site

  publish:
    needs: site
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
