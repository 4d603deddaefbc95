//go:build unix

package e2e

import (
	"archive/zip"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/mirror"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// gitProject is a project whose folder is what is committed, beside a stand-in for GitLab.
type gitProject struct {
	*project
	// states is the address under which GitLab keeps the project's states.
	states string
}

// newGitProject commits an example, with a mirror in each of the folders.
func newGitProject(t *testing.T, switches vsasim.Switches, example string, folders ...string) *gitProject {
	r := &gitProject{project: startStrict(t, switches, "")}
	r.Dir = t.TempDir()
	r.copyExample(example, ".")
	const platform = runtime.GOOS + "_" + runtime.GOARCH
	zips, tools := t.TempDir(), t.TempDir()
	// Terraform hashes what the mirror holds for each command, so that is only a script which starts the provider.
	starter := filepath.Join(t.TempDir(), tfcli.ProviderName)
	must(t, os.WriteFile(starter, fmt.Appendf(nil, "#!/bin/sh\nexec '%s' \"$@\"\n", filepath.Join(providerDir, tfcli.ProviderName)), 0o600))
	must(t, mirror.Pack(starter, filepath.Join(zips, mirror.ZipName("0.1.0", platform)), zip.Store))
	release, err := mirror.Released(zips)
	must(t, err)
	for _, folder := range folders {
		_, err = mirror.Mirror{Config: filepath.Join(r.Dir, folder), Address: provider.Address}.Write(release, []string{platform})
		must(t, err)
	}
	must(t, os.Symlink(cli, filepath.Join(tools, "terraform")))
	delete(r.Env, "TF_CLI_CONFIG_FILE")
	r.Setenv("PATH="+tools+":"+os.Getenv("PATH"), "CI=true")
	r.states = strings.TrimSuffix(r.store(t, teststores.GitLab), "/vsa-token")
	return r
}

// job runs a script in a new checkout and an empty home, and returns the checkout too.
func (r *gitProject) job(status int, script string, variables ...string) (output, *project) {
	r.t.Helper()
	runner := &project{t: r.t, sim: r.sim, Workspace: &tfcli.Workspace{Dir: tempDir(r.t), Env: maps.Clone(r.Env)}}
	must(r.t, os.CopyFS(runner.Dir, os.DirFS(r.Dir)))
	runner.changeMachine()
	runner.Setenv(append(variables, tfcli.ClockVariable+"="+r.sim.Offset().String())...)
	command := runner.Command(r.t.Context(), "sh", "-ec", script)
	printed, _ := command.CombinedOutput()
	equal(r.t, fmt.Sprintf("the exit code of\n%s\nafter\n%s", script, printed), command.ProcessState.ExitCode(), status)
	return output{r.t, string(printed)}, runner
}

type gitLabRule struct{ If string }

type gitLabJob struct {
	Rules  []gitLabRule
	Script []string
}

// gitLabPipeline is the part of .gitlab-ci.yml that the test acts on.
type gitLabPipeline struct {
	Variables map[string]string
	Default   struct {
		BeforeScript []string `yaml:"before_script"`
	}
	Jobs map[string]gitLabJob `yaml:",inline"`
}

// trigger runs the one job whose rule names the source.
func (g gitLabPipeline) trigger(r *gitProject, source string, status int, variables ...string) (output, *project) {
	r.t.Helper()
	api, project, _ := strings.Cut(strings.TrimSuffix(r.states, "/terraform/state"), "/projects/")
	known := map[string]string{"CI_API_V4_URL": api, "CI_PROJECT_ID": project, "CI_JOB_TOKEN": teststores.WriterToken}
	maps.Copy(known, g.Variables)
	var expand func(name string) string
	expand = func(name string) string { return os.Expand(known[name], expand) }
	var script []string
	variables = append(variables, "CI_PIPELINE_SOURCE="+source)
	for name := range g.Variables {
		variables = append(variables, name+"="+expand(name))
	}
	for _, job := range g.Jobs {
		if slices.ContainsFunc(job.Rules, func(rule gitLabRule) bool { return strings.HasPrefix(rule.If, `$CI_PIPELINE_SOURCE == "`+source+`"`) }) {
			script = slices.Concat(script, g.Default.BeforeScript, job.Script)
		}
	}
	return r.job(status, strings.Join(script, "\n"), variables...)
}

func TestTheGitLabExample(t *testing.T) {
	r := newGitProject(t, vsasim.Switches{}, "gitlab", ".")
	r.Setenv("TF_HTTP_USERNAME=", "TF_HTTP_PASSWORD=")
	var pipeline gitLabPipeline
	must(t, yaml.Unmarshal([]byte(r.read("gitlab-ci.yml")), &pipeline))

	pipeline.trigger(r, "push", 0)
	equal(t, "the merge made the organization", r.hasOrganization("acme"), true)

	r.sim.Advance(7 * day)
	r.rotations(1, func() { pipeline.trigger(r, "schedule", 0) })

	t.Log("a merge request that adds, and one that takes away")
	r.expire()
	must(t, r.Write("globex.tf", globex))
	r.rotations(1, func() {
		_, checkout := pipeline.trigger(r, "merge_request_event", 0)
		output{t, checkout.read("review.md")}.says("globex")
	})
	withoutAcme, _, _ := strings.Cut(r.read("main.tf"), "resource ")
	must(t, r.Write("main.tf", withoutAcme))
	_, checkout := pipeline.trigger(r, "merge_request_event", 3)
	output{t, checkout.read("review.md")}.says("acme")

	t.Log("its merge waits until somebody accepts the loss in a run of their own")
	printed, _ := pipeline.trigger(r, "push", gateHit, "ACCEPT_LOSSES=yes")
	printed.says("is deleted")
	pipeline.trigger(r, "web", gateHit)
	equal(t, "the gate kept the organization", r.hasOrganization("acme"), true)
	pipeline.trigger(r, "web", 0, "ACCEPT_LOSSES=yes")
	equal(t, "the organization stands", r.hasOrganization("acme"), false)
	equal(t, "replays", r.sim.Replays(), 0)
}

// fenced returns a guide's block of code that holds a phrase.
func fenced(t *testing.T, guide, phrase string) string {
	text, err := os.ReadFile(filepath.Join(examples, "..", "templates", "guides", guide+".md.tmpl"))
	must(t, err)
	for _, block := range regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		if strings.Contains(block[1], phrase) {
			return block[1]
		}
	}
	t.Fatalf("the guide %s has no code with %q", guide, phrase)
	return ""
}

// newStateAlone gives each of the example's two workspaces a state that locks.
func newStateAlone(t *testing.T) *gitProject {
	r := newGitProject(t, vsasim.Switches{RefreshEndsAccessTokens: true}, "state-alone", ".", "token")
	for file, state := range map[string]string{"backend.tf": r.states + "/real", "token/backend.tf": r.states + "/token"} {
		must(t, r.Write(file, fmt.Sprintf(`terraform {
  backend "http" {
    address        = "%[1]s"
    lock_address   = "%[1]s/lock"
    unlock_address = "%[1]s/lock"
    lock_method    = "POST"
    unlock_method  = "DELETE"
  }
}`, state)))
	}
	return r
}

func TestTheStateAloneExample(t *testing.T) {
	r := newStateAlone(t)
	planJob, applyJob := fenced(t, "state-alone", "terraform plan -out=plan"), fenced(t, "state-alone", "terraform apply plan")
	var planned *project
	r.rotations(1, func() { r.job(0, planJob+applyJob) })

	t.Log("a job that forgets the script is sent back to it before it hears of a store")
	stop, _ := r.job(1, "terraform init\nterraform plan -no-color")
	first, _, _ := strings.Cut(unwrapped(stop.says("postgres://").text), "VSA_TOKEN_STORE")
	output{t, first}.says("with-token.sh", "A new store needs a new refresh_token")

	t.Log("a day later, with a moved block, and a second pull request before the first is merged")
	r.sim.Advance(day)
	r.configure(strings.Replace(acme, `"acme" {`, `"renamed" {`, 1) + globex + agents + "moved {\nfrom = vsa_organization.acme\nto = vsa_organization.renamed\n}")
	r.rotations(3, func() {
		var reviewed output
		reviewed, planned = r.job(0, planJob+fenced(t, "state-alone", "review"))
		reviewed.says("Adds organization")
		r.expire()
		r.job(0, planJob)
		r.expire()
		must(t, r.Write("plan", planned.read("plan")))
		printed, _ := r.job(0, applyJob+"terraform state pull\n./with-token.sh env")
		printed.says("1 added", "vsa_organization", "VSA_ACCESS_TOKEN=").lacks(`"refresh_token"`, "VSA_REFRESH_TOKEN", vsasim.ClientSecret)
	})

	t.Log("a job that may only read the states stops before it spends")
	r.expire()
	r.rotations(0, func() { r.job(1, planJob, "TF_HTTP_PASSWORD="+teststores.ReaderToken) })

	t.Log("an apply that outlasts its token keeps what it did, and the next goes on")
	r.configure(organization("first") + strings.Replace(organization("second"), "{", "{\n  depends_on = [vsa_organization.first]", 1))
	r.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs", Times: 1, When: vsasim.After, Hook: func() { r.sim.Advance(time.Hour) }})
	printed, _ := r.job(1, planJob+applyJob)
	printed.says("VSA rejected access_token", "plan again")
	r.job(0, planJob+applyJob)
	equal(t, "the last organization exists", r.hasOrganization("second"), true)
	equal(t, "replays", r.sim.Replays(), 0)
}

func TestStateAloneRunsThatAreKilledOrOverlap(t *testing.T) {
	r := newStateAlone(t)
	const apply = "terraform init\n./with-token.sh terraform apply -auto-approve"
	// whileCreating holds back the real workspace's first write, until something else has happened.
	whileCreating := func(happen func()) {
		r.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs", Times: 1, Hook: happen})
	}

	t.Log("a second run within 15 minutes shares the token")
	whileCreating(func() { r.job(0, "./with-token.sh true") })
	r.rotations(1, func() { r.job(0, apply) })

	t.Log("a later one rotates, and the first run stops and is repeated")
	r.configure(acme + globex)
	whileCreating(func() {
		r.sim.Advance(16 * time.Minute)
		r.job(0, "./with-token.sh true")
	})
	printed, _ := r.job(1, apply)
	printed.says("VSA rejected access_token")
	r.job(0, apply)
	equal(t, "globex exists", r.hasOrganization("globex"), true)

	t.Log("the rotation is saved before the real command starts")
	r.expire()
	r.rotations(1, func() { r.job(-1, `exec ./with-token.sh sh -c 'kill -KILL $$'`) })
	r.expire()
	r.rotations(1, func() { r.job(0, "TF_WORKSPACE=new ./with-token.sh true") })
	equal(t, "replays", r.sim.Replays(), 0)
}

func TestMovingFromTwoBlocksToAWorkspaceOfItsOwn(t *testing.T) {
	r := newStateAlone(t)
	r.configure(stateAlone + acme)
	r.job(0, "terraform init\nterraform apply -auto-approve")
	r.expire()
	r.rotations(0, func() { r.job(0, fenced(t, "state-alone", "terraform import")) })
	r.configure(acme)
	r.rotations(1, func() { r.job(0, "terraform init\n./with-token.sh terraform plan -detailed-exitcode") })
	equal(t, "replays", r.sim.Replays(), 0)
}

// Terragrunt and -chdir both run Terraform away from the mirror.
func TestTheMirrorFromAnotherFolder(t *testing.T) {
	r := newGitProject(t, vsasim.Switches{}, "provider", ".")
	r.job(0, fenced(t, "pipelines", "filesystem_mirror")+`checkout=$PWD; cd /; terraform -chdir="$checkout" init`)
}
