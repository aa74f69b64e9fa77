#!/usr/bin/env bash
# Installs, runs, upgrades and removes the .deb in a throw-away overlay of this system. PackageTests runs it under `unshare --mount`.
# Usage: package-lifecycle.sh PACKAGE EMPTY_FOLDER FREE_PORT
set -euo pipefail
trap 'echo "Line $LINENO failed: $BASH_COMMAND" >&2' ERR
package=$1 work=$2 port=$3 root=$2/root
config=/etc/edge-agent/edge-agent.toml

mount -t tmpfs none "$work"
mkdir "$work"/{upper,scratch,root}
mount -t overlay none -o "lowerdir=/,upperdir=$work/upper,workdir=$work/scratch" "$root"
mount --rbind /proc "$root/proc"
mount --rbind /dev "$root/dev"
mount -t tmpfs none "$root/run"
inside() { chroot "$root" "$@"; }
as_agent() { chroot --userspec=edge-agent:edge-agent "$root" "$@"; }

cp "$package" "$root/run/first.deb"
dpkg-deb --raw-extract "$package" "$work/next"
sed -i 's/^Version: .*/&+next/' "$work/next/DEBIAN/control"
dpkg-deb -Znone --build "$work/next" "$root/run/next.deb"

inside dpkg --install /run/first.deb
[[ -z $(inside systemd-analyze verify /lib/systemd/system/edge-agent.service 2>&1) ]]
for group in dialout gpio i2c spi; do [[ $(inside id --name --groups edge-agent) == *$group* ]]; done

# No sensors or pins: the test must not touch this machine's.
cat >"$root$config" <<CONFIG
[store]
path = "/var/lib/edge-agent"
[modbus_server]
tcp = "127.0.0.1:$port"
[[exchanger]]
name = "kept"
[exchanger.signals]
hot_in = { value = "80 degC" }
hot_out = { value = "60 degC" }
cold_in = { value = "20 degC" }
cold_out = { value = "40 degC" }
CONFIG
chroot --userspec=edge-agent:edge-agent "$root" edge-agent run --config "$config" &
agent=$!
trap 'kill "$agent" 2>/dev/null || true' EXIT
timeout 60 sh -c "until mbpoll -1 -p $port -t 3 127.0.0.1 >/dev/null 2>&1; do sleep 0.1; done"
as_agent edge-agent cleaned
kill "$agent"
wait "$agent"
trap - EXIT

inside dpkg --install /run/next.deb
[[ $(as_agent edge-agent export --events) == *kept,cleaning* ]]
inside dpkg --remove edge-agent
[[ ! -e $root/usr/bin/edge-agent && -e $root$config ]]
inside dpkg --purge edge-agent
[[ ! -e $root$config && -n $(ls "$root/var/lib/edge-agent") ]]
echo "every step held"
