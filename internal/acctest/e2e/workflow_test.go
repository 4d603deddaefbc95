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
	condition = regexp.MustCompile(`^(github\.event_name == '\w+'( \|\| |$))*$`)
)

// pipeline is a repository with the bucket example and its workflow.
type pipeline struct {
	// The project's folder is what is committed, and its variables are the repository's settings.
	*project
	workflow workflow
	// runner holds the variables that the workflow's actions leave for its shell steps.
	runner []string
	// comment is the file in which a stand-in for gh leaves the body of a pull request's comment.
	comment string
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
	p.comment = filepath.Join(tools, "comment.md")
	must(t, os.WriteFile(filepath.Join(tools, "gh"), []byte("#!/bin/sh\nuntil [ \"${1?}\" = --body-file ]; do shift; done\ncp \"$2\" "+p.comment+"\n"), 0o700))
	p.runner = slices.Concat(s3.Env(), []string{
		"AWS_IGNORE_CONFIGURED_ENDPOINT_URLS=false", "AWS_ENDPOINT_URL=" + endpoint, "PATH=" + tools + ":" + os.Getenv("PATH"),
		"CI=true", "GITHUB_ACTIONS=true", "VSA_CA_CERTIFICATE=" + p.Env["VSA_CA_CERTIFICATE"],
	})
	return p
}

// trigger runs the event's shell steps in order until one fails, in a new checkout and an empty home. plan, if set, runs the step that plans.
func (p *pipeline) trigger(event string, wantExit int, plan func(*exec.Cmd) ([]byte, error)) output {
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
		equal(p.t, "the test understands the condition "+step.If, condition.MatchString(step.If), true)
		if step.Run != "" && (step.If == "" || strings.Contains(step.If, "'"+event+"'")) {
			scripts = append(scripts, step.Run)
		}
	}
	var log strings.Builder
	exit := 0
	for _, script := range scripts {
		// The runner gives bash a file. Given a command, bash might exec it unasked.
		must(p.t, runner.Write("step.sh", script+"\n"))
		run := (*exec.Cmd).CombinedOutput
		if plan != nil && strings.Contains(script, "terraform plan") {
			run = plan
		}
		step := runner.Command(p.t.Context(), "bash", "-e", "step.sh")
		printed, _ := run(step)
		log.Write(printed)
		if exit = step.ProcessState.ExitCode(); exit != 0 {
			break
		}
	}
	if exit != wantExit {
		p.t.Fatalf("%s: the job should exit with %d, not %d:\n%s", event, wantExit, exit, &log)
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
	equal(t, "the nightly job queues apart from applies", strings.Contains(p.workflow.Concurrency.Group, "github.event_name"), true)

	p.trigger("push", 0, nil)
	equal(t, "the merge made the organization", p.hasOrganization("acme"), true)

	p.expire()
	must(t, p.Write("globex.tf", globex))
	p.rotations(1, func() { p.trigger("pull_request", 0, nil) })
	comment, err := os.ReadFile(p.comment)
	must(t, err)
	output{t, string(comment)}.says("Adds organization `GLOBEX`.").lacks(p.sim.Secrets()...)

	// A week later, that change is still waiting, and the nightly job must leave it alone.
	p.sim.Advance(7 * day)
	before := p.sim.Rotations()
	p.trigger("schedule", 0, nil)
	equal(t, "the nightly job rotated", p.sim.Rotations() > before, true)
	equal(t, "the nightly job applied the change", p.hasOrganization("globex"), false)

	// Cancel interrupts the step's own process and no other, here while VSA's reply is on its way.
	p.expire()
	p.trigger("push", 1, func(step *exec.Cmd) ([]byte, error) {
		started := make(chan struct{})
		p.sim.Inject(vsasim.Fault{Path: "/token", Times: 1, When: vsasim.After, Delay: time.Second, Hook: func() {
			<-started
			_ = step.Process.Signal(syscall.SIGINT)
		}})
		var printed bytes.Buffer
		step.Stdout, step.Stderr = &printed, &printed
		must(t, step.Start())
		close(started)
		err := step.Wait()
		return printed.Bytes(), err
	}).says("Interrupt received")
	equal(t, "the cancelled run applied the change", p.hasOrganization("globex"), false)

	p.expire()
	p.trigger("push", 0, nil).says("1 added")
	equal(t, "the next run applied the change", p.hasOrganization("globex"), true)

	p.sim.Organizations.Edit(named(p.project, p.sim.Organizations, "acme").ID, func(o *vsasim.Organization) { o.Name = "Meddled" })
	p.trigger("schedule", gateHit, nil).says(`changed in the console: name (now "Meddled")`)

	// A merge that deletes something waits for somebody to start the workflow.
	must(t, p.Write("globex.tf", ""))
	p.trigger("push", gateHit, nil).says(`Organization "GLOBEX" is deleted.`)
	equal(t, "the gate kept the organization", p.hasOrganization("globex"), true)
	p.trigger("workflow_dispatch", 0, nil)
	equal(t, "the organization stands", p.hasOrganization("globex"), false)
}
