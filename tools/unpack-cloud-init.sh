#!/usr/bin/env bash
# Puts Debian's cloud-init in bin/cloud-init, for its schema check, unless there is one on PATH.
# The package is unpacked and not installed, because installing it would have it configure this machine at the next boot.
set -euo pipefail
cd "$(dirname "$0")/.."
home=$PWD/bin/cloud-init
if command -v cloud-init >/dev/null || [[ -x $home/cloud-init ]]; then exit; fi
command -v apt-get >/dev/null || { echo 'Put cloud-init on PATH.' >&2; exit 1; }

as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
mapfile -t libraries < <(apt-cache depends cloud-init | awk '$1 == "Depends:" && $2 ~ /^python3-/ { print $2 }')
"${as_root[@]}" apt-get install -qq --no-install-recommends "${libraries[@]}"

mkdir -p "$home"
cd "$home"
apt-get download -qq cloud-init
dpkg-deb --extract cloud-init_*.deb .
cat >cloud-init <<'END'
#!/bin/sh
home=${0%/*}
PYTHONPATH=$home/usr/lib/python3/dist-packages exec /usr/bin/python3 "$home/usr/bin/cloud-init" "$@"
END
chmod +x cloud-init
