#!/usr/bin/env bash
# Builds the Native AOT binary dist/RID/edge-agent, and a .deb and a tarball of it in dist/.
# For win-x64, it builds a zip of the offline jobs with their own runtime.
# Usage: ./publish.sh [linux-arm64|linux-x64|win-x64]
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/lib.sh
source scripts/lib.sh

rid=${1:-linux-arm64}
case $rid in
  linux-arm64) machine=aarch64 debian_arch=arm64 ;;
  linux-x64) machine=x86_64 debian_arch=amd64 ;;
  win-x64) exec scripts/package-windows.sh ;;
  *) echo "Usage: ./publish.sh [linux-arm64|linux-x64|win-x64]" >&2; exit 2 ;;
esac

options=()
need_packages binutils clang zlib1g-dev
if [[ $(uname -m) != "$machine" ]]; then
  need_packages lld "gcc-${machine/_/-}-linux-gnu" "binutils-${machine/_/-}-linux-gnu" "libc6-dev-$debian_arch-cross"
  options=(-p:LinkerFlavor=lld "-p:ObjCopyName=$machine-linux-gnu-objcopy")
fi

# Its own build folder, so that a publish and a plain build never undo each other's restore. The plain build runs the analyzers.
sdk publish src/EdgeAgent -c Release -r "$rid" -p:PublishAot=true -p:RunAnalyzers=false --artifacts-path "artifacts/aot-$rid" \
  -o "artifacts/aot-$rid/out" --nologo --verbosity quiet "${options[@]}"
install -D -m 755 "artifacts/aot-$rid/out/edge-agent" "dist/$rid/edge-agent"
install -m 644 "artifacts/aot-$rid/out/edge-agent.dbg" "dist/$rid/"
echo "dist/$rid/edge-agent"

oldest_supported=2.36 # Debian 12 and Raspberry Pi OS Bookworm
glibc=$(glibc_needed "dist/$rid/edge-agent")
if ! printf '%s\n' "$glibc" "$oldest_supported" | sort --version-sort --check=quiet; then
  echo "Warning: this binary needs glibc $glibc, and Bookworm has $oldest_supported. Build on Debian 12 for such boards. The symbols are:" >&2
  readelf --dyn-syms --wide "dist/$rid/edge-agent" | grep -oP "\S+@GLIBC_$glibc" >&2
fi
scripts/package.sh "$rid" "$debian_arch"
