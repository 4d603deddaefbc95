//go:build unix

package e2e

import (
	"archive/zip"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/mirror"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// workflow is the part of a GitHub Actions workflow that the test acts on.
type workflow struct {
	Concurrency struct{ Group string }
	Jobs        struct {
		Terraform struct {
			Env   map[string]string
			Steps []struct {
				If, Run, Uses string
				With          map[string]string
			}
		}
	}
}

var (
	setting   = regexp.MustCompile(`^\$\{\{ (?:vars|secrets)\.(\w+) \}\}$`)
	condition = regexp.MustCompile(`^github\.event_name == '(\w+)'$`)
)

// pipeline is a repository with the bucket example and its workflow.
type pipeline struct {
	// The project's folder is what is committed, and its variables are the repository's settings.
	*project
	workflow workflow
	// runner holds the variables that the workflow's actions leave for its shell steps.
	runner []string
}

func newPipeline(t *testing.T) *pipeline {
	p := &pipeline{project: start(t, vsasim.Switches{}, "")}
	p.Dir = t.TempDir()
	p.copyExample("bucket", ".")
	p.copyExample("bucket/s3", ".")
	must(t, yaml.Unmarshal([]byte(p.read("workflow.yml")), &p.workflow))

	// Init never opens another platform's zip, so a text file stands in for that build.
	const version, here, laptop = "0.1.0", runtime.GOOS + "_" + runtime.GOARCH, "windows_arm64"
	zips := t.TempDir()
	must(t, mirror.Pack(filepath.Join(providerDir, tfcli.ProviderName), filepath.Join(zips, mirror.ZipName(version, here)), zip.Store))
	must(t, mirror.Pack(filepath.Join(p.Dir, "main.tf"), filepath.Join(zips, mirror.ZipName(version, laptop)), zip.Store))
	release, err := mirror.Released(zips)
	must(t, err)
	_, err = mirror.Mirror{Config: p.Dir, Address: provider.Address}.Write(release, []string{here, laptop})
	must(t, err)
	equal(t, "platforms in the lock file", strings.Count(p.read(mirror.LockFile), `"h1:`), 2)

	s3, err := testbuckets.StartS3()
	must(t, err)
	t.Cleanup(s3.Close)
	_, endpoint, _ := strings.Cut(s3.NewBucketNamed(t, "example-terraform").URL, "endpoint=")
	tools := t.TempDir()
	must(t, os.Symlink(cli, filepath.Join(tools, "terraform")))
	p.runner = slices.Concat(s3.Env(), []string{
		"AWS_IGNORE_CONFIGURED_ENDPOINT_URLS=false", "AWS_ENDPOINT_URL=" + endpoint, "PATH=" + tools + ":" + os.Getenv("PATH"),
		"CI=true", "GITHUB_ACTIONS=true", "VSA_CA_CERTIFICATE=" + p.Env["VSA_CA_CERTIFICATE"],
	})
	return p
}

// trigger runs the event's shell steps in order, in a new checkout and an empty home, and gives the last to finish.
func (p *pipeline) trigger(event string, finish func(*exec.Cmd) ([]byte, error)) output {
	p.t.Helper()
	job := p.workflow.Jobs.Terraform
	runner := (&project{t: p.t, Workspace: tfcli.NewWorkspace(cli, tempDir(p.t), tempDir(p.t))}).hurried()
	must(p.t, os.CopyFS(runner.Dir, os.DirFS(p.Dir)))
	runner.Setenv(p.runner...)
	runner.Env[tfcli.ClockVariable] = p.sim.Offset().String()
	for name, value := range job.Env {
		runner.Env[name] = setting.ReplaceAllStringFunc(value, func(string) string { return p.Env[setting.FindStringSubmatch(value)[1]] })
	}
	var scripts []string
	for _, step := range job.Steps {
		only := condition.FindStringSubmatch(step.If)
		equal(p.t, "the test understands the condition "+step.If, step.If == "" || only != nil, true)
		if step.Run != "" && (only == nil || only[1] == event) {
			scripts = append(scripts, step.Run)
		}
	}
	var log strings.Builder
	for i, script := range scripts {
		// The runner gives bash a file. Given a command, bash might exec it unasked.
		must(p.t, runner.Write("step.sh", script+"\n"))
		run := (*exec.Cmd).CombinedOutput
		if i == len(scripts)-1 && finish != nil {
			run = finish
		}
		printed, err := run(runner.Command(p.t.Context(), "bash", "-e", "step.sh"))
		log.Write(printed)
		if err != nil {
			p.t.Fatalf("%s: %s: %v\n%s", event, script, err, &log)
		}
	}
	equal(p.t, "the lock file after the run", runner.read(mirror.LockFile), p.read(mirror.LockFile))
	return output{p.t, log.String()}
}

func TestTheExampleWorkflow(t *testing.T) {
	p := newPipeline(t)
	for _, step := range p.workflow.Jobs.Terraform.Steps {
		if strings.HasPrefix(step.Uses, "hashicorp/setup-terraform@") {
			equal(t, "the wrapper, which passes on no signal", step.With["terraform_wrapper"], "false")
		}
	}
	equal(t, "the weekly job queues apart from applies", strings.Contains(p.workflow.Concurrency.Group, "github.event_name"), true)

	p.trigger("push", nil)
	equal(t, "the merge made the organization", p.hasOrganization("acme"), true)

	p.expire()
	must(t, p.Write("globex.tf", globex))
	p.rotations(1, func() { p.trigger("pull_request", nil).says("1 to add") })

	// A week later, that change is still waiting, and the weekly job must leave it alone.
	p.sim.Advance(7 * day)
	before := p.sim.Rotations()
	p.trigger("schedule", nil)
	equal(t, "the weekly job rotated", p.sim.Rotations() > before, true)
	equal(t, "the weekly job applied the change", p.hasOrganization("globex"), false)

	// Cancel interrupts the step's own process and no other, here while VSA's reply is on its way.
	p.expire()
	p.trigger("push", func(step *exec.Cmd) ([]byte, error) {
		started := make(chan struct{})
		p.sim.Inject(vsasim.Fault{Path: "/token", Times: 1, When: vsasim.After, Delay: time.Second, Hook: func() {
			<-started
			_ = step.Process.Signal(syscall.SIGINT)
		}})
		var printed bytes.Buffer
		step.Stdout, step.Stderr = &printed, &printed
		must(t, step.Start())
		close(started)
		_ = step.Wait() // An interrupted run fails.
		return printed.Bytes(), nil
	}).says("Interrupt received")
	equal(t, "the cancelled run applied the change", p.hasOrganization("globex"), false)

	p.expire()
	p.trigger("push", nil).says("1 added")
	equal(t, "the next run applied the change", p.hasOrganization("globex"), true)
}
