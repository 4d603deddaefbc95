package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// What the common life cycle in package provider does not show: warnings, refusals and faults.

func with(block, arguments string) string { return strings.Replace(block, "{", "{\n"+arguments, 1) }

const site = `
resource "vsa_machine_group" "site" {
  organization_id = vsa_organization.acme.id
  name            = "site"
}
`

func TestCreateWaitsOutTheLag(t *testing.T) {
	t.Parallel()
	p := newProject(t, vsasim.Options{CreateLag: time.Second}, acme+site+with(globex, "parent_id = vsa_organization.acme.id")+
		`output "names" { value = "${vsa_machine_group.site.full_name} ${vsa_organization.globex.full_ref} ${vsa_organization.acme.default_department_id}" }`)
	p.apply().says("acme.site acme.globex " + named(p, p.sim.Organizations, "acme").DefaultDepartmentID)
	equal(t, "a read met the lag", slices.ContainsFunc(p.sim.Requests(), func(r vsasim.Request) bool { return r.Status == http.StatusNotFound }), true)
}

func TestCreateRecordsTheIDBeforeAnythingElseFails(t *testing.T) {
	p := start(t, vsasim.Switches{}, acme)
	p.sim.Deny("GET", "/system/orgs/*$")
	p.applyFails().says("reading the organization back failed")
	equal(t, "id", p.inState()["vsa_organization.acme"].Attributes.ID, named(p, p.sim.Organizations, "acme").ID)
}

func TestCreateWithALostReplyIsNotSentAgain(t *testing.T) {
	p := start(t, vsasim.Switches{}, acme)
	p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", When: vsasim.After, Status: http.StatusGatewayTimeout})
	p.apply()
	equal(t, "creates", p.sim.Count("POST", "/system/orgs$"), 1)
	equal(t, "id", p.inState()["vsa_organization.acme"].Attributes.ID, named(p, p.sim.Organizations, "acme").ID)
}

func TestCreateTimeout(t *testing.T) {
	t.Parallel()
	p := newProject(t, vsasim.Options{CreateLag: time.Hour}, with(acme, `timeouts = { create = "2s" }`))
	p.applyFails().says("timeouts")
	equal(t, "status", p.inState()["vsa_organization.acme"].Status, "tainted")
}

func TestOnlyVSAsOwnNotFoundRemovesAResource(t *testing.T) {
	p := start(t, vsasim.Switches{}, acme)
	p.apply()
	p.sim.Deny("GET", "/system/orgs")
	p.applyFails("-refresh-only").says("403")
	p.sim.ClearFaults()
	p.sim.Inject(vsasim.Fault{Path: "/system/orgs", Status: http.StatusNotFound, ContentType: "text/html", Body: "<title>No such backend</title>"})
	p.applyFails("-refresh-only").says("No such backend")
	p.sim.ClearFaults()
	p.planIsEmpty()
}

func TestUpdateKeepsWhatWasNeverManaged(t *testing.T) {
	p := start(t, vsasim.Switches{PutReplaces: true}, with(acme, "contact = { city = \"Oslo\" }\ncustom_fields = { Tier = \"Gold\" }"))
	p.apply()
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "acme").ID, func(o *vsasim.Organization) {
		o.Website, o.Contact.PrimaryFax, o.CustomFields = "https://console.example.com", "555-0188", append(o.CustomFields, vsasim.FieldValue{FieldName: "Owner", FieldValue: "Sales"})
	})
	p.planIsEmpty()
	p.configure(acme)
	p.apply()
	kept := named(p, p.sim.Organizations, "acme")
	equal(t, "what is left", fmt.Sprint(kept.Website, "|", kept.Contact.PrimaryFax, "|", kept.Contact.City, "|", kept.CustomFields),
		"https://console.example.com|555-0188||[{Owner Sales}]")
}

func TestUpdateNamesWhatTheServerKept(t *testing.T) {
	p := start(t, vsasim.Switches{PutIgnoresClearing: true}, with(acme, `website = "https://acme.example.com"`))
	p.apply()
	p.configure(acme)
	p.applyFails().says("kept another value for website")
	p.planHasChanges()
}

func TestAgentsBlockADestroy(t *testing.T) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, acme+site)
			p.apply()
			seeded := p.sim.Agents.Len()
			p.sim.AddAgents(p.inState()["vsa_machine_group.site"].Attributes.ID, 2)
			p.sim.AddAgents(named(p, p.sim.Organizations, "acme").DefaultMachineGroupID, 1)
			p.run("plan", "-destroy").says("This destroy will stop at agents")
			p.run("plan", "-destroy", "-target=vsa_machine_group.site").says(`machine group "acme.`, "(2)")
			p.applyFails("-destroy").says("Cannot delete machine group", "still holds agents (2)", "force_destroy = true")

			p.configure(acme + with(site, "force_destroy = true"))
			p.apply()
			p.applyFails("-destroy").says("Cannot delete organization", `organization "acme" holds agents (3)`, "still holds agents (1)")
			p.configure(with(acme, "force_destroy = true"))
			p.apply()
			p.destroy().says("This plan deletes agents")
			equal(t, "agents", p.sim.Agents.Len(), seeded)
		})
	}
}

func TestReplacementsWarnOfWhatGoes(t *testing.T) {
	config := func(ref, roleType, fieldType, members string) string {
		return fmt.Sprintf(`
resource "vsa_organization" "acme" {
  ref  = %q
  name = "Acme"
}
resource "vsa_role" "it" {
  name          = "it"
  role_type_ids = [%q]
}
resource "vsa_custom_field" "it" {
  name = "it"
  type = %q
}
data "vsa_organization" "other" { ref = "pinecrest" }
resource "vsa_scope" "it" {
  name             = "it"
  organization_ids = [%s]
}`, ref, roleType, fieldType, members)
	}
	p := start(t, vsasim.Switches{}, config("acme", "4", "string", "data.vsa_organization.other.id"))
	p.apply()

	// Another case is the same name, and a member that is not yet known can still be added in place.
	p.configure(config("ACME", "4", "string", "data.vsa_organization.other.id, vsa_organization.globex.id") + globex)
	p.apply().says("1 to add, 2 to change, 0 to destroy").lacks("This plan replaces")

	p.configure(config("initech", "6", "date", "vsa_organization.globex.id") + globex)
	p.planHasChanges().says(
		`This plan changes the ref of organization "ACME"`, "Their ids stay",
		`This plan replaces role "it"`, "rights that were set in the console go with the old role",
		`This plan replaces custom field "it"`, "value on every agent",
		`This plan replaces scope "it"`, "organization_ids loses organization \"pinecrest\"",
	)
}

func TestScopeShowsTheAccessThatStands(t *testing.T) {
	scope := func(arguments string) string {
		return "resource \"vsa_scope\" \"it\" {\nname = \"it\"\n" + arguments + "\n}"
	}
	p := start(t, vsasim.Switches{NullListDetails: true}, scope(""))
	p.apply()
	org, user := named(p, p.sim.Organizations, "pinecrest").ID, named(p, p.sim.Users, "servicedesk").ID
	both := scope(fmt.Sprintf("organization_ids = [%q]\nuser_ids = [%q]", org, user))

	p.sim.Deny("PUT", "/system/scopes/*/users")
	p.configure(both)
	p.applyFails().says("Adding " + user + " of user_ids")
	p.configure(scope("organization_ids = []"))
	p.planHasChanges().says(`organization_ids loses organization "pinecrest"`)

	p.sim.ClearFaults()
	p.configure(both)
	p.apply().says("0 to destroy")
	p.planIsEmpty()

	p.sim.SetSwitches(vsasim.Switches{})
	id, intruder := named(p, p.sim.Scopes, "it").ID, named(p, p.sim.Users, "nightshift").ID
	p.sim.Users.Edit(intruder, func(u *vsasim.User) { u.ScopeIDs = append(u.ScopeIDs, id) })
	p.planHasChanges().says(`user_ids loses user "nightshift"`)
}

func TestScopeThatVSAGivesToItsMakerIsNoDrift(t *testing.T) {
	p := start(t, vsasim.Switches{}, "resource \"vsa_scope\" \"it\" {\nname = \"it\"\nuser_ids = []\n}")
	p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/scopes$", When: vsasim.After, Hook: func() {
		scope, _ := p.sim.Scopes.Named("it")
		maker, _ := p.sim.Users.Named(vsasim.Username)
		p.sim.Users.Edit(maker.ID, func(u *vsasim.User) { u.ScopeIDs = append(u.ScopeIDs, scope.ID) })
	}})
	p.apply()
	p.planIsEmpty()
}

func user(roles, arguments string) string {
	return `
data "vsa_role" "technician" { name = "technician" }
data "vsa_role" "auditor" { name = "auditor" }
resource "vsa_user" "it" {
  name       = "it"
  first_name = "I"
  last_name  = "T"
  email      = "it@example.com"
  role_ids   = [` + roles + "]\n" + arguments + "\n}"
}

func TestUserWrites(t *testing.T) {
	const one, both = "data.vsa_role.auditor.id", "data.vsa_role.auditor.id, data.vsa_role.technician.id"
	p := start(t, vsasim.Switches{Hardened: true}, user(both, ""))
	p.exits(1, "plan").says("A new user needs a password")

	p.configure(user(both, `password_wo = "first-Password-1"`))
	p.applyFails().says("reset the connection", "hardened", "Manage this user in the console")
	equal(t, "creates", p.sim.Count("POST", "/system/users$"), 1)

	p.sim.SetSwitches(vsasim.Switches{UserPutMergesLists: true})
	p.apply()
	p.configure(user(one, "password_wo = \"unsent-Password-2\"\nenabled = false"))
	p.applyFails().says("kept another value for role_ids")
	stored := named(p, p.sim.Users, "it")
	equal(t, "disabled, and the password", fmt.Sprint(stored.Disabled, stored.Password), fmt.Sprint(true, "first-Password-1"))
	p.planHasChanges().says("role_ids").lacks("~ enabled")
}

func onServer(resourceType, arguments string) string {
	return `
data "vsa_agent" "it" { computer_name = "dc01" }
data "vsa_agent_procedure" "it" { name = "Install Software" }
resource "` + resourceType + `" "it" {
  agent_id     = data.vsa_agent.it.id
  procedure_id = data.vsa_agent_procedure.it.id
` + arguments + "\n}"
}

func TestProcedureRun(t *testing.T) {
	run := func(wave, prompt string) string {
		return onServer("vsa_agent_procedure_run", fmt.Sprintf("triggers = { wave = %q }\nprompts = { %s = \"a & b\" }", wave, prompt))
	}
	p := start(t, vsasim.AllSwitches(), run("1", "pakage"))
	p.applyFails().says(`no prompt named "pakage"`, "package, version")

	p.configure(run("1", "package"))
	p.apply()
	p.apply().says("No changes")
	equal(t, "runs", fmt.Sprint(len(p.sim.ProcedureRuns.All()), p.sim.ProcedureRuns.All()[0].Prompts), "1 [{Package to install package a & b}]")

	// This server has no runnowgetid, so runnow is the request that starts the run.
	p.sim.Inject(vsasim.Fault{Method: "PUT", Path: "/automation/agentprocs/*/*/runnow$", When: vsasim.After, Drop: true})
	p.configure(run("2", "package"))
	p.apply().says("may or may not have started")
	p.apply().says("No changes")
	p.destroy()
	equal(t, "runs", p.sim.ProcedureRuns.Len(), 2)
}

func TestOneTimeScheduleIsNotRunAgain(t *testing.T) {
	p := start(t, vsasim.Switches{}, onServer("vsa_agent_procedure_schedule",
		`start = { date = "`+time.Now().Add(5*day).Format(time.DateOnly)+`", time = "02:00" }`))
	p.apply()
	p.sim.Schedules.Delete(p.sim.Schedules.All()[0].ID)
	p.planHasChanges().says("1 to add")
	p.sim.Advance(6 * day)
	p.planIsEmpty()
	p.destroy()
}

func TestSettingsThatTheServerHidesAreNotErased(t *testing.T) {
	p := start(t, vsasim.Switches{OnlyAttestedFields: true}, `
data "vsa_agent" "it" { computer_name = "dc01" }
resource "vsa_agent_settings" "it" {
  agent_id = data.vsa_agent.it.id
  notes    = "Only this"
}`)
	p.applyFails().says("does not show all of an agent's profile settings", "Set every profile argument, or none")
	equal(t, "writes", p.sim.Count("PUT", "/"), 0)
}

func TestServiceInUseNeedsForce(t *testing.T) {
	const service = "resource \"vsa_remote_control_service\" \"it\" {\nname = \"it\"\nport = 22\nclient_app = \"ssh\"\n}"
	p := start(t, vsasim.Switches{}, service)
	p.apply()
	p.sim.RemoteControlServices.Edit(named(p, p.sim.RemoteControlServices, "it").ID, func(s *vsasim.RemoteControlService) { s.InUse = true })
	p.applyFails("-destroy").says("set force = true")
	p.configure(with(service, "force = true"))
	p.apply()
	p.destroy()
}

func TestRenamedCustomFieldKeepsItsValues(t *testing.T) {
	field := func(name string) string { return `resource "vsa_custom_field" "it" { name = "` + name + `" }` }
	p := start(t, vsasim.AllSwitches(), field("Asset Tag"))
	p.run("import", "vsa_custom_field.it", " asset tag\n")
	p.configure(field("Tag #2"))
	p.apply().says("0 to destroy")
	equal(t, "value", named(p, p.sim.Agents, "dc01.servers.root.harborlight").CustomFields["Tag #2"], "HL-0001")
	p.planIsEmpty()
}

func TestLookupErrors(t *testing.T) {
	p := start(t, vsasim.Switches{}, `
data "vsa_machine_group" "several" { name = "root" }
data "vsa_role" "none" { name = "O'Neil" }
data "vsa_view" "gone" { id = "404" }`)
	p.exits(1, "plan").says(
		`More than one machine group with name "root" was found`, `"pinecrest.root" (id `+named(p, p.sim.MachineGroups, "pinecrest.root").ID,
		`No role with name "O'Neil" was found`, `View "404" was not found`,
	)
}
