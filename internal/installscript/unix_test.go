//go:build unix

package installscript_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// system is what a machine runs the script with.
type system struct{ shell, downloader string }

// systems gets more under the build tag scripts.
var systems = []system{{"sh", "curl"}}

type unixTrial struct {
	*trial
	shell string
}

// onEachSystem runs a test in a trial of its own for each system.
func onEachSystem(t *testing.T, name string, revision int, operatingSystem string, switches vsasim.Switches, test func(unixTrial)) {
	for _, s := range systems {
		t.Run(fmt.Sprintf("%s, revision %d, %s, %s", name, revision, s.shell, s.downloader), func(t *testing.T) {
			test(startUnix(newTrial(t, revision, operatingSystem, switches), s))
		})
	}
}

func startUnix(tr *trial, s system) unixTrial {
	for name := range strings.FieldsSeq("cat chmod grep head ls mkdir mktemp rm sed sleep tail unzip") {
		if s.shell == "busybox" {
			tr.provide(name, "busybox")
		} else {
			tr.provide(name, name)
		}
	}
	tr.provide("sh", s.shell)
	if s.downloader != "" {
		tr.provide(s.downloader, s.downloader)
	}
	// The stand-in installer reports to the simulator with curl, which the script itself may be denied.
	tr.env = []string{"VSASIM_CURL=" + find(tr.t, "curl")}
	return unixTrial{tr, filepath.Join(tr.tools, "sh")}
}

// between runs the script between other steps, with the system's shell as /bin/sh.
func (tr unixTrial) between(status int, before, after string) result {
	tr.t.Helper()
	script := strings.Replace(render(tr.t, tr.options), "\n/bin/sh <<", "\n'"+tr.shell+"' <<", 1)
	return tr.execute(status, before+"\n"+script+after, tr.shell)
}

func (tr unixTrial) run(status int) result {
	tr.t.Helper()
	return tr.between(status, "", "")
}

func (tr unixTrial) hasMachines(want int) {
	tr.t.Helper()
	if got := tr.Machines.Len(); got != want {
		tr.t.Errorf("the installer ran %d times, and should have run %d", got, want)
	}
}

func TestInstallsOnceDespiteFailedDownloads(t *testing.T) {
	for revision := 1; revision <= installscript.LatestRevision; revision++ {
		for _, operatingSystem := range []string{"linux", "mac"} {
			for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
				onEachSystem(t, operatingSystem+", "+name, revision, operatingSystem, switches, func(tr unixTrial) {
					// The system's installer, for a package that is a script.
					must(tr.t, os.WriteFile(filepath.Join(tr.tools, "installer"), []byte("#!/bin/sh\nexec /bin/sh \"$2\"\n"), 0o700))
					tr.failThreeDownloads()
					tr.run(0).says("installed.")
					again := tr.run(0).says("an agent is installed already.")
					if revision > 1 {
						again.prints("build images without the agent")
					}
					tr.hasMachines(1)
				})
			}
		}
	}
}

func TestFailsClearly(t *testing.T) {
	for says, arrange := range map[string]func(unixTrial){
		"the download failed.":               func(tr unixTrial) { tr.options.CACertificate = "" },
		"the download failed. Check":         func(tr unixTrial) { tr.options.DownloadURL += "0" },
		"the link gave no installer":         func(tr unixTrial) { tr.serve("<html>") },
		"./KcsSetup.sh ended with status 3.": func(tr unixTrial) { tr.serve("#!/bin/sh\nexit 3\n") },
		"the installer ended, but left no":   func(tr unixTrial) { tr.serve("#!/bin/sh\n") },
	} {
		for revision := 1; revision <= installscript.LatestRevision; revision++ {
			onEachSystem(t, says, revision, "linux", vsasim.Switches{}, func(tr unixTrial) {
				arrange(tr)
				tr.run(1).says(says)
				tr.hasMachines(0)
			})
		}
	}
}

func latestOnLinux(t *testing.T, name string, test func(unixTrial)) {
	onEachSystem(t, name, installscript.LatestRevision, "linux", vsasim.Switches{}, test)
}

func TestStepsAroundTheScriptRunAsWritten(t *testing.T) {
	const (
		before = `trap 'echo their trap' EXIT; readonly url=theirs; file=theirs; say() { echo their say; }; curl() { exit 9; }
			IFS=x; set -fCx; options=$-`
		after = `echo "status $? $url $file"; [ "$-" = "$options" ] && say; false; echo "went on$unset"`
	)
	theirs := []string{"\ntheir say\n", "\nwent on\n", "\ntheir trap\n"}
	latestOnLinux(t, "an install, and then none", func(tr unixTrial) {
		tr.between(0, before, after).says("installed.").prints("\nstatus 0 theirs theirs\n").prints(theirs...)
		tr.between(0, before, after).says("an agent is installed already.").prints("\nstatus 0 theirs theirs\n").prints(theirs...)
		tr.hasMachines(1)
	})
	latestOnLinux(t, "a failure", func(tr unixTrial) {
		tr.serve("<html>")
		tr.between(0, before, after).says("the link gave no installer").prints("\nstatus 1 theirs theirs\n").prints(theirs...)
		tr.between(1, "trap 'echo their trap' EXIT; set -e", "echo went on").prints("their trap").lacks("went on")
	})
}

func TestRedirectsStayInTLS(t *testing.T) {
	latestOnLinux(t, "followed", func(tr unixTrial) {
		tr.redirectEveryWay()
		tr.run(0).says("installed.").lacks("try 1")
	})
	latestOnLinux(t, "refused", func(tr unixTrial) {
		tr.redirectOutOfTLS()
		tr.run(1).says("the link redirects to an address that is not https").lacks("try 1")
	})
}

func TestTheDownloadTakesAProxy(t *testing.T) {
	latestOnLinux(t, "https_proxy", func(tr unixTrial) {
		tr.between(0, "export https_proxy="+tr.proxy(), "").says("installed.")
	})
}
