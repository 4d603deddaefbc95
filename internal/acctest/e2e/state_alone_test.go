package e2e

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const stateAlone = `
variable "run" { default = "1" }
provider "vsa" {
  alias       = "auth"
  token_store = "state"
}
resource "vsa_credential" "this" {
  provider = vsa.auth
  keepers  = { run = var.run }
  # lifecycle
}
provider "vsa" { session = vsa_credential.this.session }
`

const (
	driftUnchecked = "Drift in VSA was not checked"
	cure           = "terraform apply -auto-approve -target=vsa_credential.this"
)

// onRunners runs each command on a new runner, whose disk is thrown away.
func onRunners(t *testing.T, switches vsasim.Switches, config string) *project {
	t.Helper()
	p := startStrict(t, switches, config)
	p.Env["CI"], p.throwaway = "true", true
	p.rotations(1, func() { p.apply() })
	p.stateHasLiveToken()
	return p
}

// applyRotatesOnce also checks that the successor reached the state.
func (p *project) applyRotatesOnce(args ...string) {
	p.t.Helper()
	p.rotations(1, func() { p.apply(args...) })
	p.stateHasLiveToken()
}

func TestStateAlonePlansNeverSpend(t *testing.T) {
	p := onRunners(t, vsasim.AllSwitches(), stateAlone+acme+globex)
	rename := func(name string) {
		p.sim.Organizations.Edit(named(p, p.sim.Organizations, "acme").ID, func(o *vsasim.Organization) { o.Name = name })
	}
	p.rotations(0, func() {
		p.sim.Advance(10 * time.Minute)
		p.planIsEmpty().lacks(driftUnchecked)

		// A rotation is due, and the token in hand still shows the drift.
		p.sim.Advance(10 * time.Minute)
		rename("Drifted")
		p.planHasChanges().says("Drifted", "2 to change").lacks(driftUnchecked)

		for _, wait := range []time.Duration{11 * time.Minute, 30 * day} {
			p.sim.Advance(wait)
			printed := p.planHasChanges().says(driftUnchecked, cure, "1 to change").lacks("Drifted", "more similar warning")
			equal(t, "warnings about drift", strings.Count(printed.text, driftUnchecked), 1)
		}
		p.apply("-refresh-only")
	})
	p.applyRotatesOnce("-target=" + credentialAddress)
	p.rotations(0, func() { p.apply().says("Drifted") })
	equal(t, "name", named(p, p.sim.Organizations, "acme").Name, "ACME")
}

func TestStateAloneDataSourceNamesTheCure(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, stateAlone)
	p.configure(stateAlone + `data "vsa_agents" "all" {}`)
	p.expire()
	p.exits(1, "plan").says("no usable access token", cure)
	p.applyRotatesOnce("-target=" + credentialAddress)
	p.planIsEmpty()
}

func TestStateAloneSavedPlanTwoHoursLater(t *testing.T) {
	p := onRunners(t, vsasim.AllSwitches(), stateAlone+acme)
	p.configure(stateAlone + acme + globex)
	p.run("plan", "-out=without-rotation")
	p.run("plan", "-out=with-rotation", "-var=run=2")
	before := p.read(stateFile)
	p.sim.Advance(2 * time.Hour)

	p.rotations(0, func() { p.exits(1, "apply", "without-rotation").says(cure) })
	p.stateHasLiveToken()
	must(t, p.Write(stateFile, before))
	p.rotations(1, func() { p.run("apply", "with-rotation") })
	p.stateHasLiveToken()
	equal(t, "globex exists", p.hasOrganization("globex"), true)
}

func TestStateAloneReplace(t *testing.T) {
	t.Parallel()
	for name, lifecycle := range map[string]string{"destroy first": "", "create first": "lifecycle { create_before_destroy = true }"} {
		t.Run(name, func(t *testing.T) {
			p := onRunners(t, vsasim.AllSwitches(), strings.Replace(stateAlone, "# lifecycle", lifecycle, 1)+acme)
			chain := p.inState()[credentialAddress].Attributes.ID
			p.expire()
			p.applyRotatesOnce("-replace=" + credentialAddress)
			equal(t, "chain", p.inState()[credentialAddress].Attributes.ID, chain)

			p.run("plan", "-out=saved", "-replace="+credentialAddress)
			if lifecycle == "" {
				p.rotations(1, func() { p.run("apply", "saved") })
			} else {
				// Terraform shows this Create nothing of the old object, and the new runner has no journal.
				// So it replays the bootstrap token, which only a lenient server forgives.
				p.sim.SetSwitches(vsasim.AllSwitches())
				p.exits(1, "apply", "saved").says("If vsa_credential holds the chain in state", "keepers")
			}
			p.stateHasLiveToken()
			p.applyRotatesOnce("-var=run=2")
		})
	}
}

func TestStateAloneReplaceWhileVSAIsDown(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, stateAlone)
	p.sim.Inject(vsasim.Fault{Path: "/token", Status: http.StatusNotFound, Body: "<title>Maintenance</title>", ContentType: "text/html"})
	p.applyFails("-replace=" + credentialAddress).says("Maintenance")
	p.stateHasLiveToken()
	p.sim.ClearFaults()
	p.applyRotatesOnce()
}

func TestStateAloneImport(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, stateAlone+`
resource "vsa_organization" "existing" {
  ref  = "quillstone"
  name = "Quillstone & Partners"
  type = "Customer"
}`)
	p.throwaway = true
	p.rotations(0, func() {
		p.run("import", credentialAddress, "current")
		p.exits(1, "import", "vsa_organization.existing", "quillstone").says(cure)
	})
	p.applyRotatesOnce("-target=" + credentialAddress)
	p.rotations(0, func() {
		p.run("import", "vsa_organization.existing", "quillstone")
		p.planIsEmpty()
	})
}

func TestStateAloneDestroy(t *testing.T) {
	p := onRunners(t, vsasim.AllSwitches(), stateAlone+acme)
	p.expire()
	p.rotations(0, func() { p.applyFails("-destroy").says(cure) })
	p.applyRotatesOnce("-target=" + credentialAddress)
	p.rotations(0, func() { p.destroy().says("an apply elsewhere needs a new refresh_token") })
	equal(t, "acme exists", p.hasOrganization("acme"), false)
	p.homeHasLiveToken()
}

func TestStateAloneApplyOutlastsItsToken(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, stateAlone)
	p.configure(stateAlone + acme + strings.Replace(globex, "{", "{\n  depends_on = [vsa_organization.acme]", 1))
	// The token runs out as the second create arrives.
	p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs", Times: 2, Hook: func() {
		if p.hasOrganization("acme") {
			p.expire()
		}
	}})
	p.rotations(0, func() { p.applyFails().says("no usable access token", cure) })
	equal(t, "acme is tainted", p.inState()["vsa_organization.acme"].Status, "")
	p.applyRotatesOnce()
	equal(t, "globex exists", p.hasOrganization("globex"), true)
}

func TestStateAloneJournalCoversALostStateUpload(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, stateAlone)
	p.apply()
	uploaded := p.read(stateFile)
	p.apply("-var=run=2")
	must(t, p.Write(stateFile, uploaded))
	p.applyRotatesOnce("-var=run=3")
}

// The steps of the guide on moving between set-ups.
func TestMovingBetweenSetUps(t *testing.T) {
	t.Parallel()
	for name, byLogin := range map[string]bool{"a bootstrap token's chain, on new machines": false, "a login's chain, on one machine": true} {
		t.Run(name, func(t *testing.T) {
			p := startStrict(t, vsasim.AllSwitches(), credential+acme)
			if byLogin {
				p.login()
			}
			p.apply()
			chain := p.inState()[credentialAddress].Attributes.ID
			unnamed, alone, bucket := credential+acme, stateAlone+acme, credential+acme+`provider "vsa" { token_store = "`+p.bucket(t)+`" }`
			for _, next := range map[bool][]string{false: {bucket, alone, bucket, unnamed}, true: {alone, unnamed, bucket, unnamed}}[byLogin] {
				p.expire()
				p.run("plan") // With a store, this leaves the state behind.
				p.apply("-refresh-only", "-target="+credentialAddress)
				if !byLogin {
					p.changeMachine()
				}
				p.configure(next)
				p.expire()
				p.apply("-target=" + credentialAddress).says(movesChain)
				p.planIsEmpty().lacks(movesChain, driftUnchecked)
				equal(t, "chain", p.inState()[credentialAddress].Attributes.ID, chain)
			}
			equal(t, "replays", p.sim.Replays(), 0)
		})
	}
}

func TestStateAloneJournalFallsBackOnTheWorkingFolder(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, stateAlone)
	// No user, not even root, can make a folder under a file.
	p.SetHome(filepath.Join(p.Dir, "main.tf"))
	p.apply().lacks("journal is not available")
	uploaded := p.read(stateFile)
	p.apply("-var=run=2")
	must(t, p.Write(stateFile, uploaded))
	p.applyRotatesOnce("-var=run=3")
	equal(t, "records in the working folder", len(p.records(filepath.Join(p.Dir, ".terraform"))), 3)
}

func TestAWorkspaceThatBorrowsTheTokenCannotDestroyIt(t *testing.T) {
	p := onRunners(t, vsasim.Switches{}, credential+`provider "vsa" { token_store = "state" }`)
	p.savePlan(0, "-destroy")
	p.review(gateHit, "--offline", "--fail-on=any-loss").says("which no token store holds")
	p.configure(acme + `provider "vsa" { access_token = "` + p.sim.IssueAccessToken() + `" }`)
	p.refused().says("destroys the only copy of the refresh token")
	p.stateHasLiveToken()
	p.run("state", "rm", credentialAddress)
	p.apply()
}
