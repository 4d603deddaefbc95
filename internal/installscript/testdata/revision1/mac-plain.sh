#!/bin/sh
# Installs the Kaseya VSA agent, unless one is there. Written by terraform-provider-vsa.
set -eu

package='Acme servers'
url='https://vsa.example.com/mkDefault.asp?id=52000001'
ca_certificate=''
# A folder that stands for the machine's disk, for a trial against the simulator.
root=${VSA_INSTALL_ROOT:-}
pause=${VSA_INSTALL_PAUSE:-5}

say() { printf 'VSA agent (%s): %s\n' "$package" "$1"; }
fail() { say "$1" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }
marker=$root/var/db/vsa-agent-installed
installed() { [ -e "$marker" ] || ls "$root"/Library/LaunchDaemons/*[Kk]aseya* >/dev/null 2>&1; }
is_installer() { [ "$(head -c 2 "$file")" = PK ]; }

if installed; then
	say 'an agent is installed already.'
	exit 0
fi
[ -n "$root" ] || [ "$(id -u)" = 0 ] || fail 'run this script as root.'
has curl || has wget || fail 'install curl or wget first.'

# /tmp is often mounted so that nothing in it can be run.
mkdir -p "$root/var/lib"
work=$(mktemp -d "$root/var/lib/vsa-agent.XXXXXX")
work=$(cd "$work" && pwd)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
file=$work/KcsSetup.zip
printf %s "$ca_certificate" >"$work/ca.pem"

# With an argument, fetch trusts that CA file in place of the system's.
fetch() {
	if has curl; then
		curl -q --fail --silent --show-error --location --proto =https --proto-redir =https \
			--connect-timeout 30 --max-time 900 ${1:+--cacert "$1"} --globoff --output "$file" "$url"
	else
		# wget prints the link, and would follow a redirect out of TLS.
		LC_ALL=C wget --server-response --tries=1 --timeout=60 ${1:+"--ca-certificate=$1"} -O "$file" "$url" 2>"$work/log" &&
			! grep -iq '^ *location: *http:' "$work/log"
	fi
}

download() {
	problem='the download failed. Check that this machine reaches the VSA server and trusts its certificate, and that the link is the one under Agent > Packages.'
	{ [ -n "$ca_certificate" ] && fetch "$work/ca.pem"; } || fetch '' || return 1
	problem='the link gave no installer for this operating system. Compare it with the one under Agent > Packages, and check the type of the package.'
	is_installer
}

try=1
until download; do
	[ "$try" -lt 8 ] || fail "$problem"
	say "try $try of 8 gave no installer."
	sleep $((try * pause))
	try=$((try + 1))
done

run() {
	(cd "$work" && "$@" </dev/null >"$work/log" 2>&1) && return
	status=$?
	tail -n 20 "$work/log" >&2
	fail "$1 ended with status $status. Apple silicon needs Rosetta."
}

run unzip -q "$file"
setup=Agent/KcsSetup.app/Contents/MacOS/KcsSetup
if [ -f "$work/$setup" ]; then
	chmod +x "$work/$setup"
	run "./$setup"
elif [ -f "$work/Agent/agentsetup.pkg" ]; then
	run installer -pkg Agent/agentsetup.pkg -target "${root:-/}"
else
	fail 'the zip holds neither KcsSetup.app nor agentsetup.pkg.'
fi
mkdir -p "$root/var/db"
: >"$marker"
say 'installed.'
