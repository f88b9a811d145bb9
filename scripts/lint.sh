#!/usr/bin/env bash
# Checks formatting and runs the static analysers on all code, or on the files given.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
cd "$root" || exit

chosen=("$@")

# each PATTERN COMMAND...: runs the command on the project's files whose path matches.
each() {
  git ls-files --cached --others --exclude-standard -- "${chosen[@]}" |
    { grep -E "$1" || true; } | xargs --no-run-if-empty "${@:2}"
}

need "${bench_packages[@]}" git clang-format clang-tidy shellcheck flake8 mypy
build test "${test_options[@]}" -Dbenchmarks=true

each '\.(c|h|cc)$' clang-format --dry-run --Werror
each '\.sh$|(^|/)run$' shellcheck --external-sources
each '\.py$' flake8
each '^(docs|scripts|tools|tests/bench)/.*\.py$' mypy --cache-dir build/mypy
each '^python/.*\.pyi?$' mypy --cache-dir build/mypy
each '\.(c|cc)$' -n 1 -P "$(nproc)" clang-tidy -p build/test --quiet 2>&1 |
  { grep -v 'warnings\? generated' || true; }
echo "Lint is clean"
