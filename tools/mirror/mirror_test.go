package main

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/mirror"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/release"
)

const here, elsewhere = runtime.GOOS + "_" + runtime.GOARCH, "freebsd_arm"

var must = authtest.Must

// zipsOf returns a folder of zips. Installing takes no more than a file, so they hold no real program.
func zipsOf(t *testing.T, version, content string) string {
	dir := t.TempDir()
	for _, platform := range []string{here, elsewhere} {
		program := filepath.Join(t.TempDir(), tfcli.ProviderName+"_v"+version)
		must(t, os.WriteFile(program, []byte(content+platform), 0o700))
		must(t, mirror.Pack(program, filepath.Join(dir, mirror.ZipName(version, platform)), zip.Deflate))
	}
	return dir
}

type configuration struct {
	*tfcli.Workspace
	t *testing.T
}

func newConfiguration(t *testing.T) configuration {
	cli, err := tfcli.FindCLI(t.Context(), tfcli.Release(), t.TempDir())
	must(t, err)
	c := configuration{tfcli.NewWorkspace(cli, t.TempDir(), t.TempDir()), t}
	must(t, c.Write("main.tf", provider.Requirements))
	return c
}

func (c configuration) mirror(zips, platforms string) {
	c.t.Helper()
	must(c.t, request{config: c.Dir, zips: zips, platforms: platforms}.run(c.t.Context(), c.t.Output()))
}

func (c configuration) terraform(args ...string) {
	c.t.Helper()
	if output, err := c.Terraform(c.t.Context(), args...); err != nil {
		c.t.Fatalf("%v\n%s", err, output)
	}
}

// files returns the contents of the files under a folder, by path.
func (c configuration) files(dir string) map[string]string {
	contents, root := map[string]string{}, os.DirFS(filepath.Join(c.Dir, dir))
	must(c.t, fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if content, err := fs.ReadFile(root, path); err == nil {
			contents[path] = string(content)
		}
		return err
	}))
	return contents
}

func (c configuration) lockFile() string { return c.files(".")[mirror.LockFile] }

func (c configuration) installs(version, content string) {
	c.t.Helper()
	c.terraform("init", "-lockfile=readonly")
	installed := c.files(filepath.Join(".terraform", "providers", provider.Address, version, here))
	authtest.Equal(c.t, "the installed program", installed[tfcli.ProviderName+"_v"+version], content+here)
}

func TestTheLockFileIsTheOneThatTheCLIWrites(t *testing.T) {
	t.Parallel()
	c := newConfiguration(t)
	c.mirror(zipsOf(t, "1.2.3", "first"), here+", freebsd/arm")
	written := c.lockFile()
	must(t, os.Remove(filepath.Join(c.Dir, mirror.LockFile)))
	c.terraform("providers", "lock", "-fs-mirror=terraform.d/plugins", "-platform="+here, "-platform="+elsewhere, provider.Address)
	_, byTheCLI, _ := strings.Cut(c.lockFile(), "\n\n")
	authtest.Equal(t, "the lock file", written, byTheCLI)
}

func TestAMirrorOverTime(t *testing.T) {
	t.Parallel()
	c := newConfiguration(t)
	// The folder starts with a lock file from `make install`, whose build stays in the home folder.
	local := filepath.Join(t.TempDir(), "program")
	must(t, os.WriteFile(local, []byte("local"), 0o700))
	for _, plugins := range []string{filepath.Join(c.Env["HOME"], ".terraform.d", "plugins"), filepath.Join(c.Dir, "terraform.d", "plugins")} {
		_, err := tfcli.AddToMirror(plugins, "1.2.3", local)
		must(t, err)
	}
	c.terraform("init")

	c.mirror(zipsOf(t, "1.2.3", "first"), here+" "+elsewhere)
	c.installs("1.2.3", "first")
	c.mirror(zipsOf(t, "1.2.3", "rebuilt"), "")
	c.installs("1.2.3", "rebuilt")
	c.mirror(zipsOf(t, "1.3.0", "upgraded"), "")
	c.installs("1.3.0", "upgraded")

	dir := filepath.Join("terraform.d", "plugins", provider.Address)
	want := []string{mirror.ZipName("1.3.0", here), mirror.ZipName("1.3.0", elsewhere)}
	slices.Sort(want)
	authtest.Equal(t, "the mirror", fmt.Sprint(slices.Sorted(maps.Keys(c.files(dir)))), fmt.Sprint(want))

	c.mirror(filepath.Join(c.Dir, dir), "") // The mirror is itself a folder of zips.
	c.installs("1.3.0", "upgraded")
}

func TestATeammateFollowsTheMirror(t *testing.T) {
	t.Parallel()
	author, teammate := newConfiguration(t), newConfiguration(t)
	for _, c := range []struct{ version, content string }{{"1.2.3", "first"}, {"1.2.3", "rebuilt"}, {"1.3.0", "upgraded"}} {
		author.mirror(zipsOf(t, c.version, c.content), here)
		for _, pulled := range []string{"main.tf", "terraform.d", mirror.LockFile} {
			must(t, os.RemoveAll(filepath.Join(teammate.Dir, pulled)))
		}
		must(t, os.CopyFS(teammate.Dir, os.DirFS(author.Dir)))
		// OpenTofu does not install over another build of the same version. This is the manual's step for that.
		if c.content == "rebuilt" {
			must(t, os.RemoveAll(filepath.Join(teammate.Dir, ".terraform", "providers")))
		}
		teammate.installs(c.version, c.content)
	}
}

func TestOtherEntriesStay(t *testing.T) {
	t.Parallel()
	c := newConfiguration(t)
	const other = "# A note.\n\nprovider \"registry.terraform.io/hashicorp/time\" {\n  version     = \"0.13.1\"\n  constraints = \"~> 0.13\"\n  hashes = [\n    \"zh:0123\",\n  ]\n}\n"
	must(t, c.Write(mirror.LockFile, other))
	for _, version := range []string{"1.2.3", "1.3.0"} {
		c.mirror(zipsOf(t, version, ""), here)
		ours, kept := strings.CutPrefix(c.lockFile(), other)
		authtest.Equal(t, "the other entry is kept", kept, true)
		authtest.Equal(t, "entries for "+version, fmt.Sprint(strings.Count(ours, "provider "), strings.Count(ours, version)), "1 1")
	}
}

func TestBadInputChangesNothing(t *testing.T) {
	t.Parallel()
	c := newConfiguration(t)
	c.mirror(zipsOf(t, "1.2.3", ""), here)
	good, mixed, damaged := zipsOf(t, "1.3.0", ""), zipsOf(t, "1.3.0", ""), zipsOf(t, "1.3.0", "")
	must(t, os.CopyFS(mixed, os.DirFS(zipsOf(t, "1.4.0", ""))))
	must(t, os.Truncate(filepath.Join(damaged, mirror.ZipName("1.3.0", here)), 20))
	conflicted := newConfiguration(t)
	must(t, conflicted.Write(mirror.LockFile, "<<<<<<< HEAD\n"))
	before := fmt.Sprint(c.files("."))
	for want, r := range map[string]request{
		"make mirror CONFIG=":          {zips: good},
		"holds no .tf file":            {config: t.TempDir(), zips: good},
		"cannot use the folder":        {config: filepath.Join(c.Dir, "missing"), zips: good},
		`"macos" is not a platform`:    {config: c.Dir, zips: good, platforms: "macos"},
		"no zip for solaris_amd64":     {config: c.Dir, zips: good, platforms: here + " solaris_amd64"},
		"2 versions [1.3.0 1.4.0]":     {config: c.Dir, zips: mixed},
		"0 versions":                   {config: c.Dir, zips: t.TempDir()},
		"Download or build it again":   {config: c.Dir, zips: damaged, platforms: here + " " + elsewhere},
		"cannot compile for mac_arm64": {config: c.Dir, platforms: "mac_arm64"},
		"the lock file is damaged":     {config: conflicted.Dir, zips: good},
	} {
		authtest.Mentions(t, r.run(t.Context(), t.Output()), want)
	}
	authtest.Equal(t, "the folder is as it was", fmt.Sprint(c.files(".")) == before, true)
}

// A program of two lines stands in for the provider, which takes minutes to compile.
func TestACompiledMirrorRuns(t *testing.T) {
	c := newConfiguration(t)
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("go.mod", []byte("module standin\n"), 0o600))
	must(t, os.WriteFile("main.go", []byte("package main\nfunc main() { print(`it runs`) }\n"), 0o600))
	must(t, request{config: c.Dir, platforms: here}.run(t.Context(), t.Output()))
	c.terraform("init", "-lockfile=readonly")
	installed := filepath.Join(c.Dir, ".terraform", "providers", provider.Address, release.Version, here, tfcli.Executable(tfcli.ProviderName+"_v"+release.Version))
	printed, err := c.Command(t.Context(), installed).CombinedOutput()
	must(t, err)
	authtest.Equal(t, "its output", string(printed), "it runs")
}
