# Stressbook: posts the diff on each merge request, and publishes the site from the default branch.
#
# GitLab Pages MAY MAKE THE SITE PUBLIC, with the report and its releases. Check who may see Pages under
# Settings > General > Visibility first; or delete the job `pages`.
#
# A job's own token cannot comment. Make a project access token (role Reporter, scope api), and store it as the
# masked variable STRESSBOOK_GITLAB_TOKEN. Without it, the diff is only an artifact of the job.

.stressbook:
  image: python:3.12
  variables:
    STRESSBOOK_PROJECT: "<PROJECT>"
    # A git URL or a wheel. Stressbook is not on PyPI: never put its bare name here.
    STRESSBOOK_SOURCE: "<SOURCE>"
    GIT_DEPTH: "0"
    GIT_SUBMODULE_STRATEGY: recursive
    GIT_SUBMODULE_DEPTH: "0"
  before_script:
    - apt-get update
    - apt-get install -y git-lfs libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz0b libfontconfig1
    - git lfs install --local
    - git lfs pull
    - git submodule foreach --recursive 'git lfs install --local && git lfs fetch --all && git lfs checkout'
    - pip install -- "$STRESSBOOK_SOURCE"

stressbook-diff:
  extends: .stressbook
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - |
      base=$CI_MERGE_REQUEST_DIFF_BASE_SHA
      git lfs fetch origin "$base"
      scratch=$(mktemp -d)
      status=0
      stressbook diff "$STRESSBOOK_PROJECT" "$base" --format markdown >stressbook-diff.md 2>"$scratch/errors" || status=$?
      if [ ! -s stressbook-diff.md ]; then
        { printf '## Stressbook could not compare\n\n'; sed 's/^/    /' "$scratch/errors"; } >stressbook-diff.md
      fi
      if [ "$(wc -c <stressbook-diff.md)" -gt 900000 ]; then
        { head -c 900000 stressbook-diff.md | sed '$d'; printf '\nCut short: the artifact has it all.\n'; } >"$scratch/comment"
      else
        cp stressbook-diff.md "$scratch/comment"
      fi
      if [ -n "${STRESSBOOK_GITLAB_TOKEN:-}" ]; then
        curl --fail --silent --show-error --output /dev/null --header "PRIVATE-TOKEN: $STRESSBOOK_GITLAB_TOKEN" \
          --data-urlencode "body@$scratch/comment" \
          "$CI_API_V4_URL/projects/$CI_MERGE_REQUEST_PROJECT_ID/merge_requests/$CI_MERGE_REQUEST_IID/notes"
      else
        echo "STRESSBOOK_GITLAB_TOKEN is not set, so the diff is not posted: see the artifact."
      fi
      exit "$status"
  artifacts:
    when: always
    expose_as: Stressbook diff
    paths: [stressbook-diff.md]

pages:
  extends: .stressbook
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    # With status 1 a check fails, and the site says so.
    - stressbook build "$STRESSBOOK_PROJECT" --out stressbook-build || [ $? -eq 1 ]
    - test -f stressbook-build/site/index.html
  pages:
    publish: stressbook-build/site
  artifacts:
    paths: [stressbook-build/site]
