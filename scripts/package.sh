#!/usr/bin/env bash
# Packs dist/RID/edge-agent as a .deb and a tarball. publish.sh calls it.
# Usage: scripts/package.sh RID DEBIAN_ARCH
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/lib.sh
source scripts/lib.sh
umask 022

rid=$1 arch=$2 version=$(release_version)
glibc=$(glibc_needed "dist/$rid/edge-agent")
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

bundle=edge-agent-$version-$rid
mkdir "$stage/$bundle"
cp -r "dist/$rid/edge-agent" packaging/edge-agent.{service,toml} packaging/55-edge-agent.rules README.md CHANGELOG.md THIRD-PARTY.md docs hardware "$stage/$bundle/"
tar -C "$stage" --owner=0 --group=0 -czf "dist/$bundle.tar.gz" "$bundle"
echo "dist/$bundle.tar.gz"

if ! command -v dpkg-deb >/dev/null; then
  echo "dpkg-deb is not installed, so no .deb was made." >&2
  exit
fi
root=$stage/deb
install -D -m 755 "dist/$rid/edge-agent" "$root/usr/bin/edge-agent"
install -D -m 644 packaging/edge-agent.service "$root/lib/systemd/system/edge-agent.service"
install -D -m 640 packaging/edge-agent.toml "$root/etc/edge-agent/edge-agent.toml"
install -D -m 644 packaging/55-edge-agent.rules "$root/lib/udev/rules.d/55-edge-agent.rules"
echo i2c-dev | install -D -m 644 /dev/stdin "$root/usr/lib/modules-load.d/edge-agent.conf"
install -d "$root/usr/share/doc/edge-agent" "$root/DEBIAN"
cp -r README.md CHANGELOG.md THIRD-PARTY.md docs hardware "$root/usr/share/doc/edge-agent/"
install -m 755 packaging/debian/{postinst,prerm,postrm} "$root/DEBIAN/"
echo /etc/edge-agent/edge-agent.toml >"$root/DEBIAN/conffiles"
sed "s/@VERSION@/$version/; s/@ARCH@/$arch/; s/@GLIBC@/$glibc/; s/@SIZE@/$(du -sk "$root" | cut -f1)/" packaging/debian/control >"$root/DEBIAN/control"
dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/edge-agent_${version}_$arch.deb" >/dev/null
echo "dist/edge-agent_${version}_$arch.deb"
