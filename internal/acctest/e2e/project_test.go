package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const day = 24 * time.Hour

// What TestMain finds and builds.
var cli, providerDir, simulatorProgram string

func TestMain(m *testing.M) {
	ctx := context.Background()
	var err error
	if providerDir, err = os.MkdirTemp("", "vsa-e2e"); err != nil {
		log.Fatal(err)
	}
	if cli, err = tfcli.FindCLI(ctx, tfcli.Release(), providerDir); err == nil {
		_, err = tfcli.Build(ctx, "/internal/acctest/tfcli/clocked", providerDir, tfcli.ProviderName)
	}
	if err == nil {
		simulatorProgram, err = tfcli.Build(ctx, "/cmd/vsasim", providerDir, "vsasim")
	}
	// For the commands that run in this process. It comes after the build, which needs Go's caches.
	for name, value := range tfcli.HomeVariables(providerDir) {
		err = errors.Join(err, os.Setenv(name, value))
	}
	code := 1
	if err != nil {
		log.Print(err)
	} else {
		code = teststores.Run(m)
	}
	_ = os.RemoveAll(providerDir)
	os.Exit(code)
}

// reporter is the part of testing.TB that rapid's T has too.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
	Context() context.Context
}

// project is a working folder on a machine, with a simulator and an unspent bootstrap token.
type project struct {
	*tfcli.Workspace
	t   reporter
	sim *vsasim.Server
	// throwaway gives every command a new, empty home folder.
	throwaway bool
}

// start makes the test parallel.
func start(t *testing.T, switches vsasim.Switches, config string) *project {
	t.Helper()
	t.Parallel()
	return newProject(t, vsasim.Options{Switches: switches}, config).hurried()
}

// hurried spares each process the keys and certificates that no test is about. Benchmarks do without it.
func (p *project) hurried() *project {
	p.Setenv(authtest.NoSystemRoots...)
	p.Setenv("TF_DISABLE_PLUGIN_TLS=1", "GOGC=400")
	return p
}

func newProject(t reporter, options vsasim.Options, config string) *project {
	t.Helper()
	sim, err := vsasim.Start(options)
	must(t, err)
	t.Cleanup(sim.Close)
	p := &project{t: t, sim: sim, Workspace: tfcli.NewWorkspace(cli, tempDir(t), tempDir(t))}
	p.Setenv(sim.Env()...)
	p.reseed()
	must(t, p.UseProviderIn(providerDir))
	p.configure(config)
	return p
}

func tempDir(t reporter) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "vsa-e2e")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

func must(t reporter, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func equal[T comparable](t reporter, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// sibling is a second working folder with the same variables.
func (p *project) sibling(config string) *project {
	other := &project{t: p.t, sim: p.sim, Workspace: tfcli.NewWorkspace(cli, tempDir(p.t), "")}
	for name, value := range p.Env {
		other.Env[name] = value
	}
	other.configure(config)
	return other
}

func (p *project) configure(config string) {
	p.t.Helper()
	must(p.t, p.Write("main.tf", provider.Requirements+config))
}

func (p *project) read(name string) string {
	p.t.Helper()
	content, err := os.ReadFile(filepath.Join(p.Dir, name))
	must(p.t, err)
	// OpenTofu writes its state on one line, and Terraform as here.
	if indented := new(bytes.Buffer); name == stateFile && json.Indent(indented, content, "", "  ") == nil {
		return indented.String()
	}
	return string(content)
}

// bucket returns the URL of an empty S3 bucket on loopback, and gives the project its credentials.
func (p *project) bucket(t *testing.T) string {
	t.Helper()
	bucket := testbuckets.S3(t)
	p.Setenv(bucket.Env...)
	return bucket.URL
}

func (p *project) reseed() { p.Env["VSA_REFRESH_TOKEN"] = p.sim.IssueRefreshToken() }

func (p *project) changeMachine() { p.SetHome(tempDir(p.t)) }

// expire lets the access token run out, on both clocks.
func (p *project) expire() { p.sim.Advance(31 * time.Minute) }

func (p *project) terraform(args ...string) *exec.Cmd {
	if p.throwaway {
		p.changeMachine()
	}
	p.Env[tfcli.ClockVariable] = p.sim.Offset().String()
	return p.Command(p.t.Context(), p.CLI, args...)
}

// output is what a command printed.
type output struct {
	t    reporter
	text string
}

func (p *project) exits(want int, args ...string) output {
	p.t.Helper()
	command := p.terraform(args...)
	printed, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != want {
		p.t.Fatalf("terraform %s should exit with %d: %v\n%s", strings.Join(args, " "), want, err, printed)
	}
	return output{p.t, string(printed)}
}

func (p *project) run(args ...string) output {
	p.t.Helper()
	return p.exits(0, args...)
}

func (p *project) apply(args ...string) output {
	p.t.Helper()
	return p.run(append([]string{"apply", "-auto-approve"}, args...)...)
}

func (p *project) applyFails(args ...string) output {
	p.t.Helper()
	return p.exits(1, append([]string{"apply", "-auto-approve"}, args...)...)
}

func (p *project) destroy() output {
	p.t.Helper()
	return p.apply("-destroy")
}

func (p *project) planIsEmpty() output {
	p.t.Helper()
	return p.run("plan", "-detailed-exitcode")
}

func (p *project) planHasChanges() output {
	p.t.Helper()
	return p.exits(2, "plan", "-detailed-exitcode")
}

func unwrapped(text string) string { return strings.Join(strings.Fields(text), " ") }

// says looks for each phrase, however the CLI wraps its lines.
func (o output) says(phrases ...string) output {
	o.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(unwrapped(o.text), phrase) {
			o.t.Fatalf("the output lacks %q:\n%s", phrase, o.text)
		}
	}
	return o
}

func (o output) lacks(phrases ...string) output {
	o.t.Helper()
	for _, phrase := range phrases {
		if strings.Contains(unwrapped(o.text), phrase) {
			o.t.Fatalf("the output holds %q:\n%s", phrase, o.text[:min(len(o.text), 20_000)])
		}
	}
	return o
}

const stateFile = "terraform.tfstate"

// instance is the part of a resource's state that the tests look at.
type instance struct {
	Status     string
	Attributes struct {
		ID           string
		Generation   int
		RefreshToken string    `json:"refresh_token"`
		RotatedAt    time.Time `json:"rotated_at"`
	}
}

// inState returns the resources' first instances by address.
func (p *project) inState() map[string]instance {
	p.t.Helper()
	var state struct {
		Resources []struct {
			Type, Name string
			Instances  []instance
		}
	}
	must(p.t, json.Unmarshal([]byte(p.read(stateFile)), &state))
	instances := map[string]instance{}
	for _, resource := range state.Resources {
		if len(resource.Instances) > 0 {
			instances[resource.Type+"."+resource.Name] = resource.Instances[0]
		}
	}
	return instances
}

const credentialAddress = "vsa_credential.this"

func (p *project) stateHasLiveToken() {
	p.t.Helper()
	equal(p.t, "the state holds the live token", p.sim.IsLiveRefreshToken(p.inState()[credentialAddress].Attributes.RefreshToken), true)
}

// records returns the paths of the token records under a folder.
func (p *project) records(root string) (paths []string) {
	p.t.Helper()
	must(p.t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && strings.HasPrefix(entry.Name(), "generation-") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func (p *project) record(path string) vsaauth.Record {
	p.t.Helper()
	data, err := os.ReadFile(path)
	must(p.t, err)
	record, err := vsaauth.DecodeRecord(data)
	must(p.t, err)
	return record
}

func (p *project) homeHasLiveToken() {
	p.t.Helper()
	for _, path := range p.records(p.Env["HOME"]) {
		if p.sim.IsLiveRefreshToken(p.record(path).RefreshToken) {
			return
		}
	}
	p.t.Fatalf("no record in the home folder holds a live token")
}

// rotations runs work, and checks how many tokens it spent.
func (p *project) rotations(want int, work func()) {
	p.t.Helper()
	before := p.sim.Rotations()
	work()
	equal(p.t, "tokens spent", p.sim.Rotations()-before, want)
}

func named[T any](p *project, table *vsasim.Table[T], name string) T {
	p.t.Helper()
	row, found := table.Named(name)
	if !found {
		p.t.Fatalf("the simulator has no %T named %q", row, name)
	}
	return row
}

func (p *project) hasOrganization(ref string) bool {
	_, found := p.sim.Organizations.Named(ref)
	return found
}

const credential = `
resource "vsa_credential" "this" {}
`

func organization(ref string) string {
	return `
resource "vsa_organization" "` + ref + `" {
  ref  = "` + ref + `"
  name = "` + strings.ToUpper(ref) + `"
}
`
}

var acme, globex = organization("acme"), organization("globex")
