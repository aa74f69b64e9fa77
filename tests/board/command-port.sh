#!/bin/bash
# Runs on the virtual board: each line from the host is a command, answered with its output and then its exit code.
port=$(dirname "$(grep -lx commands /sys/class/virtio-ports/*/name)")
exec 3<>"/dev/${port##*/}"
echo "ended 0" >&3
while IFS= read -r command <&3; do
  output=$(eval "$command" 2>&1 </dev/null 3>&-)
  printf '%s\nended %s\n' "$output" "$?" >&3
done
