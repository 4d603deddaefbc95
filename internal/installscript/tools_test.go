//go:build unix && scripts

package installscript_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// The tests under the build tag scripts need tools that not every machine has. make test-scripts runs them.

func init() {
	systems = []system{{"dash", "wget"}, {"bash", "curl"}, {"busybox", "curl"}, {"busybox", "wget"}}
}

func TestBusyBoxsWgetIsRefusedAtOnce(t *testing.T) {
	tr := startUnix(newTrial(t, installscript.LatestRevision, "linux", vsasim.Switches{}), system{shell: "busybox"})
	tr.provide("wget", "busybox")
	tr.run(1).says("this machine's wget is BusyBox's").lacks("try 1")
	if requests := len(tr.Requests()); requests > 0 {
		t.Errorf("it made %d requests", requests)
	}
}

func TestShellcheckFindsNothing(t *testing.T) {
	fixtures, err := filepath.Glob("testdata/*/*.sh")
	if err != nil || len(fixtures) == 0 {
		t.Fatal("no fixtures", err)
	}
	for _, path := range fixtures {
		script, err := os.ReadFile(path)
		must(t, err)
		// shellcheck does not look inside a here-document.
		parts := strings.Split(string(script), "END_OF_VSA_AGENT_SCRIPT")
		for _, text := range []string{string(script), strings.TrimPrefix(parts[len(parts)/2], "'")} {
			// SC1112 is about the typographic quote in a package's name.
			command := exec.CommandContext(t.Context(), find(t, "shellcheck"), "--shell=sh", "--exclude=SC1112", "-")
			command.Stdin = strings.NewReader(text)
			if output, err := command.CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", path, err, output)
			}
		}
	}
}
