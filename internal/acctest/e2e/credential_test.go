package e2e

import (
	"os"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const rotating = `
variable "quarter" { default = "Q1" }
variable "trigger" { default = "a" }
resource "terraform_data" "trigger" { input = var.trigger }
resource "vsa_credential" "this" {
  rotate_after = "10d"
  keepers      = { quarter = var.quarter }
  lifecycle { replace_triggered_by = [terraform_data.trigger] }
}
output "token" {
  value     = vsa_credential.this.refresh_token
  sensitive = true
}
`

func TestCredentialRotates(t *testing.T) {
	p := startStrict(t, vsasim.AllSwitches(), rotating)
	p.rotations(0, func() { p.planHasChanges() })
	p.apply()
	chain := p.inState()[credentialAddress].Attributes.ID
	for i, cause := range []struct {
		plans string
		setUp func() (flags []string)
	}{
		{"updated in-place", func() []string { p.sim.Advance(10 * day); return nil }},
		{"updated in-place", func() []string { p.Env["TF_VAR_quarter"] = "Q2"; return nil }},
		{"replaced, as requested", func() []string { return []string{"-replace=" + credentialAddress} }},
		{"replace_triggered_by", func() []string { p.Env["TF_VAR_trigger"] = "b"; return nil }},
	} {
		flags := cause.setUp()
		p.rotations(1, func() { p.apply(flags...).says(cause.plans) })
		held := p.inState()[credentialAddress].Attributes
		equal(t, "chain", held.ID, chain)
		equal(t, "generation", held.Generation, i+2)
		equal(t, "the output holds the live token", p.sim.IsLiveRefreshToken(p.run("output", "-raw", "token").text), true)
		p.sim.Advance(9 * day)
		p.rotations(0, func() { p.planIsEmpty() })
	}
	output{t, p.read(stateFile)}.lacks(vsasim.ClientSecret)
}

func TestPlannedRotationHoldsWhenTheApplyClockIsBehind(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, rotating)
	p.apply()
	p.sim.Advance(10 * day)
	p.run("plan", "-out=saved")
	p.Env[tfcli.ClockVariable] = (p.sim.Offset() - day).String()
	p.rotations(1, func() {
		_, err := p.Terraform(t.Context(), "apply", "saved")
		must(t, err)
	})
}

func TestStateSeedsANewMachine(t *testing.T) {
	t.Parallel()
	for name, bootstrap := range map[string]bool{"with the spent bootstrap token": true, "with none": false} {
		t.Run(name, func(t *testing.T) {
			p := startStrict(t, vsasim.Switches{}, credential+acme)
			p.apply()
			p.apply("-refresh-only")
			if p.changeMachine(); !bootstrap {
				delete(p.Env, "VSA_REFRESH_TOKEN")
			}
			p.expire()
			p.rotations(1, func() { p.planIsEmpty().says(tookChain) })
			p.homeHasLiveToken()
		})
	}
}

// Here vsa_credential is read last, as it may be when many resources fill Terraform's slots.
func TestSpentBootstrapTokenIsHeldBackWhenTheStateHasNoTurn(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, acme+`resource "vsa_credential" "this" { depends_on = [vsa_organization.acme] }`)
	p.apply()
	p.changeMachine()
	p.expire()
	p.rotations(0, func() {
		stop := p.exits(1, "plan").says(heldBack).lacks("No changes")
		p.follow(stop, "terraform plan -refresh=false").says(tookChain)
	})
	p.rotations(1, func() { p.planIsEmpty().lacks(driftUnchecked) })
	equal(t, "replays", p.sim.Replays(), 0)
}

func TestBootstrapTokenWithNoStoreNamedWarnsAtOnce(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, `data "vsa_agents" "all" {}`)
	const warning = "No token_store is named"
	p.run("plan").says(warning, "If this one is thrown away", "login --print")
	p.expire()
	p.run("plan").lacks(warning)
}

func TestNewBootstrapTokenAfterTheChainDied(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.apply()
	dead := p.inState()[credentialAddress].Attributes.ID
	p.sim.Advance(61 * day)
	p.exits(1, "plan").says("VSA rejected the refresh token", "after 60 days without use", "terraform-provider-vsa login")
	p.reseed()
	p.apply().says("vsa_credential.this will be updated in-place", "0 to add, 1 to change, 0 to destroy", changesChain)
	equal(t, "it is still the dead chain", p.inState()[credentialAddress].Attributes.ID == dead, false)
	p.stateHasLiveToken()
	p.planIsEmpty()
}

func TestRollbackToAnOlderState(t *testing.T) {
	p := startStrict(t, vsasim.AllSwitches(), rotating+acme)
	p.apply()
	older := p.read(stateFile)
	p.apply("-var=quarter=Q2")
	p.apply("-var=quarter=Q3")
	must(t, p.Write(stateFile, older))
	p.expire()
	p.apply("-var=quarter=Q4")
	p.stateHasLiveToken()
}

func TestTwoWorkspacesShareOneBucket(t *testing.T) {
	first := startStrict(t, vsasim.AllSwitches(), rotating+acme)
	first.Setenv("VSA_TOKEN_STORE="+first.bucket(t), "CI=true")
	second := first.sibling(rotating + globex)
	first.throwaway, second.throwaway = true, true
	for _, quarter := range []string{"Q1", "Q2"} {
		for _, p := range []*project{first, second} {
			p.apply("-var=quarter=" + quarter)
			p.expire()
		}
	}
	equal(t, "chain", first.inState()[credentialAddress].Attributes.ID, second.inState()[credentialAddress].Attributes.ID)
	first.destroy()
	second.expire()
	second.rotations(1, func() { second.run("plan", "-var=quarter=Q2") })
	equal(t, "records in the home folder", len(second.records(second.Env["HOME"])), 0)
}

func TestRunnerWithNoStoreSpendsNothing(t *testing.T) {
	t.Parallel()
	for name, config := range map[string]string{"credential": credential, "resource": acme, "data source": `data "vsa_agents" "all" {}`} {
		t.Run(name, func(t *testing.T) {
			p := startStrict(t, vsasim.Switches{}, config)
			p.Env["TFC_RUN_ID"] = "run-1"
			p.applyFails().says("No token was spent", "TFC_RUN_ID is set", "s3://", `"state"`, "file:///")
			equal(t, "the bootstrap token is live", p.sim.IsLiveRefreshToken(p.Env["VSA_REFRESH_TOKEN"]), true)
		})
	}
}

func TestPlanWarnsBeforeTheTokenLapses(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, `resource "vsa_credential" "this" { rotate_after = "100d" }`)
	p.apply()
	p.sim.Advance(45 * day)
	p.planIsEmpty().lacks("days left")
	p.sim.Advance(2 * day)
	p.planIsEmpty().says("has 12 days left", "lower rotate_after")
	p.Env["VSA_REFRESH_TOKEN_LIFETIME"] = "90d"
	p.planIsEmpty().lacks("days left")
}

func TestUnopenableRecordIsLeftAlone(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.apply()
	p.apply("-refresh-only")
	newest := slices.Max(p.records(p.Env["HOME"]))
	whole, err := os.ReadFile(newest)
	must(t, err)
	p.expire()
	for phrase, content := range map[string]string{
		"newer release":               strings.Replace(string(whole), `"format": 1`, `"format": 2`, 1),
		"the token record is damaged": string(whole[:len(whole)/2]),
	} {
		must(t, os.WriteFile(newest, []byte(content), 0o600))
		p.rotations(0, func() { p.applyFails("-replace="+credentialAddress).says(phrase, "The record was left as it is") })
		left, err := os.ReadFile(newest)
		must(t, err)
		equal(t, "the record", string(left), content)
	}
	must(t, os.Remove(newest))
	p.planIsEmpty()
}

func TestImportCredential(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, acme)
	p.apply()
	p.configure(credential + acme)
	secret := p.Env["VSA_REFRESH_TOKEN"]
	p.exits(1, "import", credentialAddress, "nonsense").says("does not name the provider's chain").lacks(secret)
	p.rotations(0, func() {
		p.run("import", credentialAddress, "current")
		p.planIsEmpty()
	})
	p.stateHasLiveToken()
}

func TestEphemeralAccessToken(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, `
ephemeral "vsa_access_token" "this" {}
provider "vsa" {
  alias        = "borrower"
  access_token = ephemeral.vsa_access_token.this.access_token
}
resource "vsa_organization" "acme" {
  provider = vsa.borrower
  ref      = "acme"
  name     = "Acme"
}`)
	p.run("plan", "-out=saved")
	p.expire()
	p.run("apply", "saved")
	equal(t, "acme exists", p.hasOrganization("acme"), true)
	output{t, p.read(stateFile) + p.run("show", "-json", "saved").text}.lacks(p.sim.Secrets()...)
}
