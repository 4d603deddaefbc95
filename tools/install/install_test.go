package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build returns a folder like bin/, whose programs hold the content.
func build(t *testing.T, content string) string {
	dir := t.TempDir()
	for _, name := range []string{tfcli.ProviderName, "vsasim"} {
		must(t, os.WriteFile(filepath.Join(dir, tfcli.Executable(name)), []byte(content), 0o700))
	}
	return dir
}

// Installing takes no more than a file, so this runs the real init without building the provider.
func TestInitFindsTheProviderAndTheAdviceMendsTheLockFile(t *testing.T) {
	cli, err := tfcli.FindCLI(t.Context(), tfcli.Release(), t.TempDir())
	must(t, err)
	home := t.TempDir()
	for name, value := range tfcli.HomeVariables(home) {
		t.Setenv(name, value)
	}
	mirror, err := impliedMirror()
	must(t, err)
	workspace := tfcli.NewWorkspace(cli, t.TempDir(), home)
	must(t, workspace.Write("main.tf", provider.Requirements))
	run := func(wantSuccess bool, args ...string) {
		t.Helper()
		if output, err := workspace.Terraform(t.Context(), args...); (err == nil) != wantSuccess {
			t.Fatalf("%v: got error %v\n%s", args, err, output)
		}
	}

	must(t, installProvider(t.Output(), build(t, "first"), mirror, "0.0.1"))
	run(true, "init")

	var advice strings.Builder
	must(t, installProvider(&advice, build(t, "second"), mirror, "0.0.1"))
	run(false, "init")
	if !strings.Contains(advice.String(), `providers lock -fs-mirror="`+mirror+`" `+provider.Address) {
		t.Fatalf("the advice is:\n%s", &advice)
	}
	run(true, "providers", "lock", "-fs-mirror="+mirror, provider.Address)
	run(true, "init")
}

func TestALaterVersionIsNamed(t *testing.T) {
	mirror, built := t.TempDir(), build(t, "program")
	for _, c := range []struct {
		number string
		warns  bool
	}{{"0.2.0", false}, {"0.10.0", false}, {"0.9.0", true}} {
		var out strings.Builder
		must(t, installProvider(&out, built, mirror, c.number))
		if strings.Contains(out.String(), "init prefers it") != c.warns {
			t.Errorf("%+v:\n%s", c, &out)
		}
	}
}

func TestCommandsSayWhenTheyAreNotOnPath(t *testing.T) {
	dir, built := filepath.Join(t.TempDir(), "bin"), build(t, "program")
	for path, warns := range map[string]bool{dir: false, t.TempDir(): true, built + string(os.PathListSeparator) + dir: true} {
		t.Setenv("PATH", path)
		var out strings.Builder
		must(t, installCommands(&out, built, dir))
		if strings.Contains(out.String(), "not on PATH") != warns {
			t.Errorf("PATH=%s:\n%s", path, &out)
		}
	}
}
