#!/usr/bin/env bash
# Lints, publishes both binaries, and runs every test, also that on the virtual board. It installs the Debian packages that it needs.
# The quick form builds, and runs the short tests that need no other program.
# Usage: scripts/test.sh [quick]
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/lib.sh
source scripts/lib.sh

case ${1:-} in
  "") ;;
  quick) build; run_tests -trait- 'Needs=*' -trait- Length=Long; exit ;;
  *) sed -n '4s/^# //p' "$0" >&2; exit 2 ;;
esac

logs=artifacts/test-logs
mkdir -p "$logs"
declare -A running=()
failed=()

report() {
  local status=$? name=$1 began=$2 outcome=passed
  ((status == 0)) || outcome=FAILED
  printf '\n== %s: %s after %d s\n%s\n' "$name" "$outcome" $((SECONDS - began)) "$(<"$logs/$name.log")" >&3
}

# The parts run side by side, so that neither processor waits. Each one's output is shown when it ends.
start() {
  local name=$1 began=$SECONDS
  shift
  (
    trap 'report "$name" "$began"' EXIT
    "$@"
  ) 3>&1 >"$logs/$name.log" 2>&1 &
  running[$name]=$!
}

await() {
  local name
  for name in "$@"; do
    wait "${running[$name]}" || failed+=("$name")
    unset "running[$name]"
  done
}

# What follows would only fail in its turn.
stop_if_failed() {
  ((${#failed[@]})) || return 0
  await "${!running[@]}"
  echo "FAILED: ${failed[*]}. The logs are in $logs." >&2
  exit 1
}

install_tools() {
  need_packages chromium mbpoll socat mosquitto-clients qemu-user-static qemu-system-arm systemd tzdata \
    python3-pymodbus python3-serial python3-serial-asyncio libnss-wrapper
  need_server_tool mosquitto mosquitto
  need_server_tool exim4 exim4-daemon-light
  need_server_tool promtool promtool prometheus
  scripts/board-image.sh
}

# Gives way to the parts that others wait for, and to those that keep time.
gently() {
  renice $(($(nice) + $1)) -p "$BASHPID" >/dev/null
  "${@:2}"
}

# The emulated board waits for most of its five minutes, so what it needs comes first.
start publish-arm64 ./publish.sh linux-arm64
start build build
start tools install_tools
await build
stop_if_failed
start publish-x64 ./publish.sh linux-x64
start tests gently 5 run_tests -trait- 'Needs=*'
start lint gently 10 scripts/lint.sh --no-build
await publish-arm64 tools
stop_if_failed
start board scripts/board.sh short --no-build
await publish-x64
stop_if_failed
start tests-with-tools run_tests -trait Needs=Tools
await tests lint tests-with-tools board
stop_if_failed
echo "All passed in $SECONDS s."
