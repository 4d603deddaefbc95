package e2e

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const (
	changesChain = "This plan puts another chain in vsa_credential"
	movesChain   = "This plan moves the VSA token chain"
	leavesChain  = "vsa_credential is left as it is"
	otherOwner   = "the chain belongs to another set-up"
)

// stateAloneByVariable leaves token_store to VSA_TOKEN_STORE, which a laptop may lack.
var stateAloneByVariable = strings.Replace(stateAlone, `token_store = "state"`, "", 1)

// startStrict is start on a server that ends a chain when one of its spent tokens is sent again.
func startStrict(t *testing.T, switches vsasim.Switches, config string) *project {
	t.Helper()
	switches.ReplayEndsChain = true
	return start(t, switches, config)
}

// laptop is a second machine with the same configuration and state. It knows the OAuth client, and nothing else of the pipeline's.
func (p *project) laptop() *project {
	workspace := *p.Workspace
	workspace.Env = maps.Clone(p.Env)
	for _, name := range []string{"CI", "VSA_REFRESH_TOKEN", "VSA_TOKEN_STORE"} {
		delete(workspace.Env, name)
	}
	laptop := &project{Workspace: &workspace, t: p.t, sim: p.sim}
	laptop.changeMachine()
	return laptop
}

// command prepares one of the provider's own commands. A login finds its consent given and pasted.
func (p *project) command(args ...string) *exec.Cmd {
	p.Env[tfcli.ClockVariable] = p.sim.Offset().String()
	command := p.Command(p.t.Context(), filepath.Join(providerDir, tfcli.Executable(tfcli.ProviderName)), args...)
	if args[0] == "login" {
		query := url.Values{"response_type": {"code"}, "client_id": {vsasim.ClientID}, "redirect_uri": {vsasim.RedirectURI}}
		landing, err := p.sim.Consent(p.sim.URL() + "/vsapres/web20/core/login.aspx?" + query.Encode())
		must(p.t, err)
		command.Stdin = strings.NewReader(landing + "\n")
	}
	return command
}

func (p *project) commandExits(want int, args ...string) output {
	p.t.Helper()
	command := p.command(args...)
	printed, _ := command.CombinedOutput()
	equal(p.t, "the exit code after\n"+string(printed), command.ProcessState.ExitCode(), want)
	return output{p.t, string(printed)}
}

// login gives the machine a chain of its own, in place of a bootstrap token.
func (p *project) login() {
	p.t.Helper()
	delete(p.Env, "VSA_REFRESH_TOKEN")
	p.commandExits(0, "login", "--no-browser")
}

// commandsAreRefused runs those that would renew a chain of their own.
func (p *project) commandsAreRefused(phrase string) {
	p.t.Helper()
	p.commandExits(1, "check").says(phrase)
	p.commandExits(1, "check", "--renew").says(phrase)
	p.commandExits(1, "status").says(phrase)
}

func TestALaptopsJournalIsNotSpentByCommands(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, stateAlone+acme)
	laptop := p.laptop()
	p.rotations(0, func() {
		laptop.planIsEmpty()
		laptop.commandExits(0, "check").says("Terraform's state") // It borrows the live access token.
		p.expire()
		laptop.commandsAreRefused("there is no refresh token")
		laptop.Env["VSA_TOKEN_STORE"] = "state"
		laptop.commandExits(1, "check").says("use a login of your own")
		delete(laptop.Env, "VSA_TOKEN_STORE")
		laptop.Env["VSA_REFRESH_TOKEN"] = p.Env["VSA_REFRESH_TOKEN"]
		laptop.commandsAreRefused(otherOwner)
		laptop.commandExits(1, "export", "--type=vsa_role", "--out=exported").says(otherOwner)
	})
	p.applyRotatesOnce()
}

func TestALaptopsLoginDoesNotDisplaceTheStatesChain(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, stateAlone+acme)
	chain, laptop := p.inState()[credentialAddress].Attributes.ID, p.laptop()
	laptop.login()
	for _, flag := range []string{"-var=run=2", "-replace=" + credentialAddress} {
		laptop.apply(flag).lacks(changesChain)
		equal(t, "chain", p.inState()[credentialAddress].Attributes.ID, chain)
	}
	p.expire()
	laptop.commandExits(0, "check", "--renew")
	p.applyRotatesOnce()

	// Once VSA has rejected the state's chain, a login takes its place.
	p.sim.RevokeRefreshTokens()
	laptop.applyFails("-var=run=3").says("VSA rejected the refresh token")
	laptop.login()
	laptop.apply("-var=run=3").says(changesChain, "from this machine's login")
	p.stateHasLiveToken()
	p.expire()
	laptop.commandExits(1, "check").says(otherOwner)

	laptop.reseed()
	laptop.planHasChanges().says(changesChain, "refresh_token")
}

func TestALaptopBesideABucket(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, rotating+acme)
	p.Setenv("VSA_TOKEN_STORE="+p.bucket(t), "CI=true")
	p.throwaway = true
	p.apply()
	held, laptop := p.inState()[credentialAddress].Attributes, p.laptop()
	p.expire()
	p.rotations(0, func() {
		laptop.applyFails().says(otherOwner, "it is kept in s3://")
		laptop.applyFails("-refresh=false").says(otherOwner, "it is kept in s3://")
		laptop.commandsAreRefused("there is no refresh token")
		laptop = p.laptop()
		laptop.Env["VSA_REFRESH_TOKEN"] = p.Env["VSA_REFRESH_TOKEN"]
		laptop.exits(1, "plan").says(otherOwner)
		laptop.commandsAreRefused(otherOwner)
	})
	equal(t, "records on the laptop", len(laptop.records(laptop.Env["HOME"])), 0)

	laptop.login()
	laptop.planIsEmpty().says(leavesChain)
	laptop.apply("-var=quarter=Q2").says(leavesChain)
	laptop.applyFails("-var=quarter=Q2", "-replace="+credentialAddress).says("which this run may not use")
	equal(t, "the credential", p.inState()[credentialAddress].Attributes, held)
	// The pipeline makes the rotation that the new keepers asked for.
	p.apply("-var=quarter=Q2").says("vsa_credential.this will be updated in-place")
	p.stateHasLiveToken()
	p.run("plan", "-detailed-exitcode", "-var=quarter=Q2")
	equal(t, "replays", p.sim.Replays(), 0)
}

func TestALaptopDoesNotMoveTheChainByAddingTheFirstResource(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, rotating+acme)
	p.Setenv("VSA_TOKEN_STORE="+tfcli.FileURL(tempDir(t)), "CI=true")
	p.apply("-target=" + credentialAddress)
	p.rotations(0, func() { p.laptop().applyFails().says(otherOwner, "-refresh-only") })
	p.expire()
	p.apply()
	named(p, p.sim.Organizations, "acme")
}

func TestALaptopThatLacksTheStateSettingCannotDropTheChain(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, stateAloneByVariable)
	p.Env["VSA_TOKEN_STORE"], p.throwaway = "state", true
	p.apply()
	laptop := p.laptop()
	laptop.login()
	p.expire()
	laptop.apply().says(leavesChain)
	for _, flag := range []string{"-destroy", "-replace=" + credentialAddress} {
		laptop.applyFails(flag).says("which this run may not use", "terraform state rm")
	}
	p.applyRotatesOnce()
}

func TestALaptopWithThePipelinesFolderOnItsOwnDisk(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "tokens")
	p := startStrict(t, vsasim.Switches{}, fmt.Sprintf("provider \"vsa\" { token_store = %q }\n", tfcli.FileURL(folder))+rotating+acme)
	p.apply()
	laptop := p.laptop()
	laptop.login()
	p.expire()
	must(t, os.Rename(folder, folder+"-of-the-pipeline"))
	p.rotations(0, func() {
		laptop.exits(1, "plan").says(otherOwner, "on another machine", "leave token_store unset")
		laptop.applyFails("-var=quarter=Q2").says(otherOwner)
		laptop.apply("-var=quarter=Q2", "-target="+credentialAddress).says(leavesChain)
	})
	equal(t, "records in the laptop's folder", len(laptop.records(filepath.Dir(folder)))-len(laptop.records(folder+"-of-the-pipeline")), 0)

	t.Log("the owner still refills a folder that it has lost")
	p.apply("-var=quarter=Q2")
	p.stateHasLiveToken()
	equal(t, "replays", p.sim.Replays(), 0)
}

func TestALaptopWhoseChainHasMovedIsNotToldToTakeItBack(t *testing.T) {
	laptop := startStrict(t, vsasim.Switches{}, credential+acme)
	laptop.login()
	laptop.apply()
	pipeline := laptop.laptop()
	pipeline.Setenv("VSA_TOKEN_STORE=" + pipeline.bucket(t))
	pipeline.apply("-target=" + credentialAddress).says(movesChain)
	laptop.exits(1, "plan").says(otherOwner)
	laptop.sim.ExpireAccessTokens()
	laptop.commandExits(1, "check").says(otherOwner, "it is kept in s3://").lacks("with a journal", cure)
	pipeline.planIsEmpty()
}
