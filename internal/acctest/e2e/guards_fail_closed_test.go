package e2e

import (
	"net/http"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func outage(path string) vsasim.Fault {
	return vsasim.Fault{Method: "GET", Path: path, Status: http.StatusServiceUnavailable, Header: http.Header{"Retry-After": {"0"}}}
}

func TestAGuardThatCannotReadStopsThePlan(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.withSeededIDs(resourceBlock("vsa_machine_group.it", `organization_id = "@harborlight"`, `name = "lab"`, "force_destroy = true")) + scopeBlock("it", "it"))
	p.apply()
	p.addAgent(p.idOf("vsa_machine_group.it"))
	p.edit("main.tf", "force_destroy = true", "force_destroy = false")
	p.sim.Inject(outage(agentList))
	p.sim.Deny("GET", "/system/currentuser")
	p.refused("-replace=vsa_machine_group.it", "-replace=vsa_scope.it").says(`Cannot tell whether machine group "harborlight.lab" holds agents`, "Asking who is signed in")
	// On its own, since this refusal may come in another resource's plan, which Terraform then takes no further.
	p.appendConfig(acme)
	p.sim.Deny("GET", "/system/orgs$")
	p.refused().says(`Cannot check that the name of organization "acme" is free`)
}

func TestAListOfUsersThatCannotBeReadIsNeverTakenAsChecked(t *testing.T) {
	p := start(t, vsasim.Switches{}, scopeBlock("listed", "listed", "user_ids = []")+scopeBlock("open", "open"))
	p.apply()
	p.giveInConsole("listed", "servicedesk")
	p.sim.Deny("GET", "/system/users")
	for range 2 {
		p.apply().says(`The user_ids of scope "listed" are unchecked`)
	}
	p.edit("main.tf", `name = "open"`, "name = \"open\"\nuser_ids = []")
	p.refused().says(`Cannot read the users of scope "open"`)
}

func TestADisabledUserThatWasDeletedIsNotBroughtBack(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.newUser("ann", "scope_ids = ["+p.scopeID("harborlight")+"]"))
	p.apply()
	p.api("PUT", "/system/users/@ann/disable", "")
	p.apply()
	p.api("DELETE", "/system/users/@ann", "")
	p.refused().says(`would bring back user "ann"`, "set enabled")
	p.accessIs(seededAccess)
	p.run("plan", "-destroy")
	p.configure(p.newUser("ann", "enabled = false"))
	p.apply()
	equal(t, "disabled", named(p, p.sim.Users, "ann").Disabled, true)
}

func TestAnImportedScopeIsNotRenamedIntoOneThatShowsNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, importBlock("vsa_scope.it", "harborlight")+scopeBlock("it", "harborlight"))
	p.apply()
	p.refused("-replace=vsa_scope.it").says("would empty the imported")
	p.configure(scopeBlock("it", "clinic"))
	p.refused().says(`would empty the imported scope "harborlight"`, "Set organization_ids")
	p.accessIs(seededAccess)
}

func TestOffboardingNamesEachCustomersAgentsAndItsStepsMakeNothingAgain(t *testing.T) {
	scope := scopeBlock("it", "it", "organization_ids = [vsa_organization.initech.id]")
	p := start(t, vsasim.Switches{}, with(acme, "force_destroy = true")+with(globex, "force_destroy = true")+organization("initech")+scope)
	p.apply()
	for _, ref := range []string{"acme", "globex", "initech"} {
		p.addAgent(named(p, p.sim.Organizations, ref).DefaultMachineGroupID)
	}
	p.configure("")
	p.applyFails().says("till01.root.acme", "till01.root.globex", `will stop at agents of organization "initech"`, "apply with -target").lacks("similar warning")
	p.configure(with(organization("initech"), "force_destroy = true") + scope)
	writes := p.writesOf(func() {
		p.apply("-target=vsa_organization.initech")
		p.configure("")
		p.apply()
	})
	output{t, strings.Join(writes, "; ")}.lacks("POST")
	equal(t, "the customer stands", p.hasOrganization("initech"), false)
}
