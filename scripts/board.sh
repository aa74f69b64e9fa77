#!/usr/bin/env bash
# Boots an emulated arm64 Debian, installs the package on it, and tests it there against simulated chips behind real device nodes.
# Usage: scripts/board.sh [short | all | TEST_NAME] [--no-build]
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/lib.sh
source scripts/lib.sh

first_release=0d735ad
chosen=${1:-short}

# The package that an upgrade starts from.
build_first_release() {
  local tree=artifacts/board/first-release
  [[ -f $tree.deb ]] && return
  mkdir -p "$tree"
  git archive "$first_release" | tar -C "$tree" -x
  "$tree/publish.sh" linux-arm64
  cp "$tree"/dist/*_arm64.deb "$tree.deb"
  rm -rf "$tree"
}

need_packages qemu-system-arm socat mbpoll
[[ ${2:-} == --no-build ]] || { build; ./publish.sh linux-arm64; }
if [[ $chosen == short ]]; then scripts/board-image.sh; else scripts/board-image.sh --with-libgpiod-2; fi
if [[ $chosen == all || $chosen == *upgrade* ]]; then build_first_release; fi
case $chosen in
  short) filter=(-class '*.CommissioningTests') ;;
  all) filter=(-trait Needs=Board) ;;
  *) filter=(-trait Needs=Board -method "*$chosen*") ;;
esac
EDGE_AGENT_PACKAGE=$PWD/dist/edge-agent_$(release_version)_arm64.deb run_tests "${filter[@]}" -showLiveOutput
