#!/bin/sh
# Stands in for the agent's installer. It leaves the real one's files under VSA_INSTALL_ROOT,
# and tells the simulator that a machine is about to check in.
set -eu
root=${VSA_INSTALL_ROOT:?"set it to a folder: this stand-in never installs on the real system"}
name=$(printf %s "${VSASIM_COMPUTER_NAME:-$(uname -n)}" | sed 's/["\\]/\\&/g')

home=$root/opt/Kaseya/simulated
mkdir -p "$home" "$root/etc/init.d"
cat >"$home/ca.pem" <<'CERTIFICATE'
@CA@
CERTIFICATE
"${VSASIM_CURL:-curl}" -q --fail --silent --show-error --noproxy '*' --cacert "$home/ca.pem" '@URL@/_sim/machines' \
	--data-binary "{\"ComputerName\":\"$name\",\"MachineGroupID\":\"@GROUP@\",\"IPAddress\":\"${VSASIM_IP_ADDRESS:-}\",\"OperatingSystem\":\"@SYSTEM@\"}"
: >"$root/etc/init.d/kagent-simulated"
