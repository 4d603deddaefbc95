#!/usr/bin/env bash
# Installs the real programs that tests run, where they are missing: from the system's
# packages with apt-get, and from conda-forge into bin/programs. The tests start servers of their
# own, but on a machine with systemd the packages of PostgreSQL and PgBouncer start one each on loopback.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PATH:/usr/sbin:$PWD/bin/programs/bin"

apt=() conda=()
for program in busybox dash pgbouncer shellcheck; do
  command -v "$program" >/dev/null || apt+=("$program")
done
command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt+=(postgresql)
command -v vault >/dev/null || conda+=(vault)
command -v pwsh >/dev/null || conda+=(powershell)

if ((${#apt[@]})); then
  command -v apt-get >/dev/null || { echo "Install ${apt[*]}, and put the programs on PATH." >&2; exit 1; }
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --no-install-recommends "${apt[@]}"
fi

if ((${#conda[@]})); then
  installer=$(command -v micromamba || command -v conda) || { echo "Install ${conda[*]}, or micromamba to have them fetched." >&2; exit 1; }
  action=create
  [[ ! -d bin/programs/conda-meta ]] || action=install
  "$installer" "$action" --quiet --yes --prefix "$PWD/bin/programs" --override-channels --channel conda-forge "${conda[@]}"
fi
