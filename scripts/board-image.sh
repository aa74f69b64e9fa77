#!/usr/bin/env bash
# Builds the virtual board's kernel, initramfs and root folder in artifacts/board, from Debian's arm64 packages.
# They are only unpacked, so nothing of another processor has to run here. scripts/board.sh calls it.
# Usage: scripts/board-image.sh [--with-libgpiod-2]
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/lib.sh
source scripts/lib.sh

board=$PWD/artifacts/board
root=$board/root
packages=(base-files base-passwd bash busybox-static coreutils dash diffutils dpkg findutils grep hostname init-system-helpers kmod
  libc-bin libgpiod2 login mbpoll mount passwd sed systemd systemd-sysv udev util-linux)
# In the order in which they can be loaded.
modules=(virtio_mmio virtio_blk virtio_console crc16 crc32c_generic mbcache jbd2 ext4 fuse cuse)

# Runs apt for arm64 on one Debian release, with state of its own.
apt_for() {
  local state=$board/apt/$1 suite=$1 program=$2
  shift 2
  mkdir -p "$state"/{lists/partial,cache/archives/partial,none}
  touch "$state/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
  "$program" -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" -o Dir::State="$state" \
    -o Dir::State::status="$state/status" -o Dir::Cache="$state/cache" -o Dir::Etc::SourceList="$state/sources.list" \
    -o Dir::Etc::SourceParts="$state/none" "$@"
}

own_mirror() {
  # shellcheck disable=SC2016 # apt expands the field itself
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

fetch() {
  local kernel
  apt_for bookworm apt-get update
  apt_for bookworm apt-get install --download-only --yes --no-install-recommends "${packages[@]}" usr-is-merged >/dev/null
  kernel=$(apt_for bookworm apt-cache depends linux-image-arm64 | grep -om1 'linux-image-[0-9].*')
  (cd "$board" && apt_for bookworm apt-get download "$kernel")
}

unpack() {
  local folder package
  for folder in bin sbin lib; do
    mkdir -p "$root/usr/$folder"
    ln -s "usr/$folder" "$root/$folder"
  done
  mkdir -p "$root"/var/lib/dpkg/{info,updates}
  for package in "$board"/apt/bookworm/cache/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -C "$root" -x --keep-directory-symlink --exclude=./usr/share/{doc,man,locale,info}
    printf '%s\nStatus: install ok installed\n\n' "$(dpkg-deb --field "$package" Package Version Architecture Multi-Arch Provides Maintainer Description)" \
      >>"$root/var/lib/dpkg/status"
    touch "$root/var/lib/dpkg/info/$(dpkg-deb --field "$package" Package).list"
  done
  # What the packages' own scripts would have done.
  cp "$root/usr/share/base-passwd/passwd.master" "$root/etc/passwd"
  cp "$root/usr/share/base-passwd/group.master" "$root/etc/group"
  echo 0123456789abcdef0123456789abcdef >"$root/etc/machine-id"
  touch "$root/etc/.updated" "$root/var/.updated"
}

make_initramfs() {
  local work=$board/initramfs module patterns=('./boot/vmlinuz-*')
  for module in "${modules[@]}"; do patterns+=("*/$module.ko"); done
  mkdir -p "$work"/{bin,dev,root}
  dpkg-deb --fsys-tarfile "$board"/linux-image-*.deb | tar -C "$work" -x --wildcards --transform 's|.*/||' "${patterns[@]}"
  mv "$work"/vmlinuz-* "$board/kernel"
  cp "$root/bin/busybox" "$work/bin/"
  cat >"$work/init" <<INIT
#!/bin/busybox sh
busybox mount -t devtmpfs none /dev
for module in ${modules[*]}; do busybox insmod /\$module.ko; done
until [ -b /dev/vda ]; do busybox sleep 0.1; done
busybox mount -t ext4 /dev/vda /root
busybox mount --move /dev /root/dev
exec busybox switch_root /root /lib/systemd/systemd
INIT
  chmod +x "$work/init"
  (cd "$work" && find . | cpio --quiet -o -H newc) >"$board/initrd"
}

# The rig's own part: the bridge to the simulated chips, and a shell for the tests.
add_rig() {
  local unit
  aarch64-linux-gnu-gcc -O2 -static -pthread tests/board/chip_bridge.c -o "$root/usr/bin/chip-bridge"
  install -m 755 tests/board/command-port.sh "$root/usr/bin/command-port"
  mkdir -p "$root/etc/systemd/system/multi-user.target.wants"
  for unit in chip-bridge command-port; do
    printf '[Unit]\nAfter=systemd-udev-trigger.service\n[Service]\nExecStart=/usr/bin/%s\nRestart=on-failure\n' "$unit" >"$root/etc/systemd/system/$unit.service"
    ln -sf "../$unit.service" "$root/etc/systemd/system/multi-user.target.wants/"
  done
  # Nobody logs in, and each of these takes seconds on an emulated processor.
  for unit in getty.target systemd-logind.service systemd-hwdb-update.service systemd-journal-catalog-update.service ldconfig.service; do
    ln -sf /dev/null "$root/etc/systemd/system/$unit"
  done
}

# Bookworm has only libgpiod 1, so version 2 comes from the next release.
fetch_libgpiod_2() {
  apt_for trixie apt-get update
  (cd "$root/root" && apt_for trixie apt-get download libgpiod3)
}

need_packages cpio e2fsprogs debian-archive-keyring gcc-aarch64-linux-gnu libc6-dev-arm64-cross
[[ -n ${DEBIAN_MIRROR:-$(own_mirror)} ]] || as_root apt-get update -qq
mirror=${DEBIAN_MIRROR:-$(own_mirror)}
[[ -n $mirror ]] || { echo "This system's apt knows no Debian mirror. Name one in DEBIAN_MIRROR." >&2; exit 1; }
recipe=$(sha256sum <"$0")
if [[ $(cat "$board/recipe" 2>/dev/null) != "$recipe" ]]; then
  rm -rf "$root" "$board"/{initramfs,linux-image-*.deb}
  fetch
  unpack
  make_initramfs
  echo "$recipe" >"$board/recipe"
fi
if [[ ${1:-} == --with-libgpiod-2 ]] && ! compgen -G "$root/root/libgpiod3_*" >/dev/null; then fetch_libgpiod_2; fi
add_rig
