#!/usr/bin/env bash
# Installs what `make test-servers` starts, where it is missing: PostgreSQL and PgBouncer
# with apt-get, and Vault from conda-forge into bin/servers. It starts nothing.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PATH:/usr/sbin:$PWD/bin/servers/bin"

packages=()
command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || packages+=(postgresql)
command -v pgbouncer >/dev/null || packages+=(pgbouncer)
if ((${#packages[@]})); then
  command -v apt-get >/dev/null || { echo "Install ${packages[*]}, and put the programs on PATH." >&2; exit 1; }
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -qq --no-install-recommends "${packages[@]}"
fi

if ! command -v vault >/dev/null; then
  conda=$(command -v micromamba || command -v conda) || { echo 'Put vault on PATH, or install micromamba to have it fetched.' >&2; exit 1; }
  "$conda" create --quiet --yes --prefix "$PWD/bin/servers" --override-channels --channel conda-forge vault
fi
