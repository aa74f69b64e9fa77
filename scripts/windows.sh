#!/usr/bin/env bash
# Unpacks the Windows zip, runs it under wine, and compares its answers with those of the Linux binary.
# Usage: scripts/windows.sh [--no-publish]
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/lib.sh
source scripts/lib.sh

need_packages wine wine64 unzip curl python3
[[ ${1:-} == --no-publish ]] || { ./publish.sh linux-x64 && ./publish.sh win-x64; }
name=edge-agent-$(release_version)-win-x64
linux=$PWD/dist/linux-x64/edge-agent
work=$(mktemp -d)
# No browser is started, and nothing is fetched.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="winebrowser.exe,mshtml=" LANG=C.UTF-8
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$work"' EXIT
unzip -q "dist/$name.zip" -d "$work"
mkdir "$work/Wärme plant"
cd "$work/Wärme plant"
WINEDLLOVERRIDES="$WINEDLLOVERRIDES;mscoree=" wineboot --init >/dev/null 2>&1

windows() { wine "$work/$name/edge-agent.exe" "$@" </dev/null | tr -d '\r'; }
same() {
  diff <("$linux" "$@" 2>&1) <(windows "$@" 2>&1) >"$work/differences" || { head "$work/differences"; echo "FAILED: $*"; exit 1; }
  echo "The same: $*"
}
expect() { grep -q -- "$2" <<<"$3" || { echo "FAILED: $1: $3"; exit 1; }; echo "Right: $1"; }

"$linux" simulate skid-fouling --out Kühler.csv
same simulate skid-fouling
same analyze Kühler.csv
same analyze Kühler.csv --json
"$linux" simulate skid-clean | sed -n 1,1500p >clean.txt
same fit clean.txt

{ head -n 1 Kühler.csv; sed -n '2,20000p' Kühler.csv; } >part-1.csv
{ head -n 1 Kühler.csv; sed -n '20001,$p' Kühler.csv; } >part-2.CSV
expect "wildcards" "2 files are read as one" "$(windows analyze '..\Wärme plant\part-*.csv')"

printf '[import]\r\ntimezone = "Europe/Berlin"\r\n' >zone.toml
same analyze Kühler.csv --config zone.toml
echo old >report.html
windows analyze Kühler.csv --report report.html --trend trend.csv >/dev/null
expect "a report replaces the old one" "Heat exchanger report" "$(head -c 400 report.html)"
expect "an output that is the input" "named twice" "$(windows analyze part-1.csv --trend PART-1.csv 2>&1)"
expect "a command for the board" "needs Linux" "$(windows run 2>&1)"

cd "$work"
wine "$name/edge-agent.exe" 'Wärme plant\Kühler.csv' </dev/null >dropped.log 2>&1 &
for _ in {1..120}; do grep -q token= dropped.log && break; sleep 0.5; done
link=$(grep -m 1 -oP 'http://127\S+' dropped.log)
expect "a dropped file opens the workbench" "Saved as" \
  "$(curl -s --noproxy '*' -H "Authorization: Bearer ${link#*token=}" --data-binary $'[[exchanger]]\nname = "E-1"' "${link%#*}api/save")"
expect "it saves beside the file" E-1 "$(cat 'Wärme plant/Kühler.toml')"
