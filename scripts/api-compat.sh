#!/usr/bin/env bash
# Checks that every public type and member of the last release is still there. Build in Release first.
# Usage: scripts/api-compat.sh [--release COMMIT]   The option makes COMMIT the release to compare with.
set -euo pipefail
cd "$(dirname "$0")/.."

# Reference assemblies, which hold signatures and no code. They are committed, so that the check needs no git history.
released=tests/fixtures/released-api

take_release() {
  local checkout=artifacts/released assembly
  rm -rf "$checkout" "$released"
  mkdir -p "$checkout" "$released"
  git archive "$1" | tar -x -C "$checkout"
  dotnet build "$checkout/src/EdgeAgent" -c Release --nologo --verbosity quiet
  for assembly in "$checkout"/artifacts/obj/EdgeAgent.*/release/ref/*.dll; do
    install -m 644 "$assembly" "$released"
  done
  git rev-parse "$1" >"$released/commit.txt"
  rm -rf "$checkout"
}

compare() {
  local built=artifacts/bin/EdgeAgent/release assembly
  dotnet tool restore --verbosity quiet >/dev/null
  # Parameter names count, as callers may use them.
  for assembly in "$released"/*.dll; do
    dotnet apicompat --left "$assembly" --right "$built/${assembly##*/}" --enable-rule-cannot-change-parameter-name
  done
}

case ${1:-} in
  "") compare ;;
  --release) take_release "${2:?Name the commit.}" ;;
  *) sed -n '3s/^# //p' "$0" >&2; exit 2 ;;
esac
