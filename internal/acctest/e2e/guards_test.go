package e2e

import (
	"fmt"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// appliedBothWays runs a test after a first apply, with no switches and with all. In the configuration, @name stands for a seeded object's id.
func appliedBothWays(t *testing.T, config string, test func(*project)) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"no switches": {}, "all switches": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, "")
			p.configure(p.withSeededIDs(config))
			p.apply()
			test(p)
		})
	}
}

func (p *project) withSeededIDs(config string) string {
	return strings.NewReplacer(
		"@harborlight", named(p, p.sim.Organizations, "harborlight").ID, "@pinecrest", named(p, p.sim.Organizations, "pinecrest").ID,
		"@servers", named(p, p.sim.MachineGroups, "harborlight.root.servers").ID, "@warehouse", named(p, p.sim.MachineGroups, "pinecrest.root.warehouse").ID,
		"@dc01", named(p, p.sim.Agents, "dc01.servers.root.harborlight").ID,
		"@cleanup", named(p, p.sim.Procedures, "Disk Cleanup").ID, "@install", p.sim.Procedures.All()[2].ID,
	).Replace(config)
}

func (p *project) appendConfig(config string) {
	p.t.Helper()
	must(p.t, p.Write("main.tf", p.read("main.tf")+p.withSeededIDs(config)))
}

func (p *project) idOf(address string) string { return p.inState()[address].Attributes.ID }

// refused checks that the plan of an apply fails, and that the server keeps all it has.
func (p *project) refused(args ...string) (printed output) {
	p.t.Helper()
	p.changesOnly(func() { printed = p.applyFails(args...) })
	return printed.lacks("Destroying...", "Creating...", "Modifying...")
}

// settles applies, and checks that the server loses only the facts with those phrases and that nothing is left to do.
func (p *project) settles(phrases ...string) (printed output) {
	p.t.Helper()
	p.changesOnly(func() { printed = p.apply() }, phrases...)
	p.planIsEmpty()
	return printed
}

func (p *project) addAgent(group string) {
	p.sim.Agents.Add(vsasim.Agent{MachineGroupID: group, ComputerName: "TILL01"})
}

const keyedCustomer = `
resource "vsa_organization" "it" {
  for_each = toset(["org-old"])
  ref      = "globex"
  name     = "Globex"
}
resource "vsa_machine_group" "it" {
  for_each        = toset(["group-old"])
  organization_id = "@harborlight"
  name            = "lab"
}
resource "vsa_department" "it" {
  for_each        = toset(["department-old"])
  organization_id = "@harborlight"
  name            = "lab"
}
data "vsa_department" "operations" {
  organization_id = "@harborlight"
  name            = "operations"
}
resource "vsa_staff" "it" {
  for_each        = toset(["staff-old"])
  organization_id = "@harborlight"
  department_id   = data.vsa_department.operations.id
  name            = "Lab Desk"
}
resource "vsa_custom_field" "it" {
  for_each = toset(["field-old"])
  name     = "Rack"
}
resource "vsa_agent_package" "it" {
  for_each         = toset(["package-old"])
  name             = "Lab"
  machine_group_id = "@servers"
}
resource "vsa_remote_control_service" "it" {
  for_each   = toset(["service-old"])
  name       = "Lab"
  port       = 8443
  client_app = "https"
}
`

func TestNewKeyWithoutMovedIsRefused(t *testing.T) {
	appliedBothWays(t, keyedCustomer, func(p *project) {
		var moves string
		for key, resourceType := range map[string]string{
			"org": "organization", "group": "machine_group", "department": "department", "staff": "staff",
			"field": "custom_field", "package": "agent_package", "service": "remote_control_service",
		} {
			p.edit("main.tf", key+"-old", key+"-new")
			moves += fmt.Sprintf("moved {\n from = vsa_%s.it[\"%s-old\"]\n to = vsa_%[1]s.it[\"%[2]s-new\"]\n}\n", resourceType, key)
		}
		// One at a time, each create comes before or after its destroy. Without a refresh, no read tells of the old objects.
		for _, flag := range []string{"-parallelism=10", "-parallelism=1", "-refresh=false"} {
			printed := p.refused(flag).says("moved block")
			for _, object := range []string{"organization", "machine group", "department", "staff member", "custom field", "agent package", "remote-control service"} {
				printed.says(object + ` "`)
			}
		}
		p.appendConfig(moves)
		p.settles()

		// A configuration that the guards refuse can still be destroyed.
		p.edit("main.tf", `toset(["org-new"])`, `toset(["org-newer"])`)
		p.apply("-destroy", "-refresh=false")
		equal(p.t, "the organization stands", p.hasOrganization("globex"), false)
	})
}

func TestTakenNamesAndSecondOwnersShowInThePlan(t *testing.T) {
	appliedBothWays(t, acme+globex, func(p *project) {
		base, id := p.read("main.tf"), p.idOf("vsa_organization.acme")
		try := func(config string, pairs ...string) output {
			must(p.t, p.Write("main.tf", base+p.withSeededIDs(config)))
			p.edit("main.tf", pairs...)
			return p.refused()
		}
		try(organization("Pinecrest")+`
resource "vsa_machine_group" "it" {
  organization_id = "@pinecrest"
  name            = "ROOT"
}
resource "vsa_custom_field" "it" { name = "asset tag" }
`, `ref  = "globex"`, `ref = "quillstone"`).
			says(`organization "Pinecrest" already exists`, `organization "quillstone" already exists`, `group "ROOT" already exists`, `"asset tag" already exists`, "import block")
		try(strings.Replace(organization("initech"), `"initech" {`, `"twin" {`, 1) + organization("initech")).says("Two resources manage organization")
		try("", `ref  = "acme"`, `ref = "acme2"`, `ref  = "globex"`, `ref = "acme"`).says("two applies")
		try(fmt.Sprintf("import {\n to = vsa_organization.again\n id = %q\n}\n", id), `"vsa_organization" "acme"`, `"vsa_organization" "again"`).
			says("which another resource keeps", "removed block")
	})
}

func TestRealReplacementsPassTheGuards(t *testing.T) {
	appliedBothWays(t, acme+`
resource "vsa_agent_package" "it" {
  name             = "Lab"
  machine_group_id = "@servers"
  lifecycle { create_before_destroy = true }
}
`, func(p *project) {
		replaced := func(args ...string) {
			before := named(p, p.sim.Organizations, "acme").ID
			p.apply(args...)
			equal(p.t, "a new organization", named(p, p.sim.Organizations, "acme").ID != before, true)
		}
		p.edit("main.tf", `"Lab"`, `"Lab 2"`)
		replaced("-replace=vsa_organization.acme")
		named(p, p.sim.Packages, "Lab 2")
		for _, flag := range []string{"-refresh=true", "-refresh=false"} {
			p.run("taint", "vsa_organization.acme")
			replaced(flag)
		}

		p.addAgent(named(p, p.sim.Organizations, "acme").DefaultMachineGroupID)
		p.refused("-replace=vsa_organization.acme").says("would need its agents deleted", "till01.root.acme")
		p.run("taint", "vsa_organization.acme")
		p.refused().says("would need its agents deleted")
	})
}

func TestReplacementThatWouldDeleteAgentsIsRefused(t *testing.T) {
	appliedBothWays(t, `
resource "vsa_machine_group" "it" {
  organization_id = "@harborlight"
  name            = "lab"
  force_destroy   = true
}
`, func(p *project) {
		id := p.idOf("vsa_machine_group.it")
		p.addAgent(id)
		p.edit("main.tf", "force_destroy   = true", p.withSeededIDs("parent_id = \"@servers\"\nforce_destroy = false"))
		p.refused().says("would need its agents deleted", "till01.lab")
		p.edit("main.tf", "force_destroy = false", "force_destroy = true")
		p.settles("group "+id, "till01").says("This plan deletes agents", "till01.lab")
	})
}

func TestConsoleChangeReplacesNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.withSeededIDs(`
resource "vsa_machine_group" "it" {
  organization_id = "@harborlight"
  parent_id       = "@servers"
  name            = "lab"
}
resource "vsa_custom_field" "it" { name = "Rack" }
`))
	p.apply()
	elsewhere := named(p, p.sim.MachineGroups, "harborlight.root.workstations").ID
	p.sim.MachineGroups.Edit(p.idOf("vsa_machine_group.it"), func(g *vsasim.MachineGroup) { g.ParentID = elsewhere })
	p.sim.CustomFields.Edit(named(p, p.sim.CustomFields, "Rack").ID, func(f *vsasim.CustomField) { f.Type = "number" })
	// The state takes the change in, and a later plan must still know whose it was.
	p.apply("-refresh-only")
	p.refused().says(`console would replace machine group`, `console would replace custom field "Rack"`, elsewhere)
	p.edit("main.tf", p.withSeededIDs("@servers"), elsewhere, `name = "Rack"`, "\nname = \"Rack\"\ntype = \"number\"\n")
	p.planIsEmpty()
}

func TestNullReadBackReplacesNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.withSeededIDs(`
resource "vsa_custom_field" "it" {
  name = "Rack"
  type = "number"
}
resource "vsa_role" "it" {
  name          = "lab"
  role_type_ids = ["4"]
}
resource "vsa_agent_package" "it" {
  name                        = "Lab"
  machine_group_id            = "@servers"
  agent_type                  = "linux"
  copy_settings_from_agent_id = "@dc01"
}
`))
	p.apply()
	field := named(p, p.sim.CustomFields, "Rack").ID
	p.sim.CustomFields.Edit(field, func(f *vsasim.CustomField) { f.Type = "decimal" })
	p.planIsEmpty()
	p.sim.SetSwitches(vsasim.Switches{NullReadBacks: true})
	p.planIsEmpty()
	p.apply("-replace=vsa_custom_field.it", "-replace=vsa_role.it", "-replace=vsa_agent_package.it").lacks("Warning: VSA does not show")
	p.planIsEmpty()

	// A familiar value that is wrong from the start is no drift either.
	p.sim.SetSwitches(vsasim.Switches{})
	p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/assetmgmt/assets/customfields", When: vsasim.After, Hook: func() {
		p.sim.CustomFields.Edit(named(p, p.sim.CustomFields, "Rack").ID, func(f *vsasim.CustomField) { f.Type = "string" })
	}})
	p.apply("-replace=vsa_custom_field.it").says("kept another value for type")
	p.planIsEmpty()
}

func TestForceDestroySparesAgentsWhereTheHolderIsKnownToStay(t *testing.T) {
	appliedBothWays(t, with(acme, "force_destroy = true"), func(p *project) {
		p.addAgent(named(p, p.sim.Organizations, "acme").DefaultMachineGroupID)
		for status, reason := range map[int]string{500: "Cannot delete an org that has child orgs.", 403: "Access denied"} {
			p.sim.ClearFaults()
			p.sim.Inject(vsasim.Fault{Method: "DELETE", Path: "/system/orgs", Status: status, Body: fmt.Sprintf(`{"ResponseCode":%d,"Error":%q}`, status, reason)})
			p.changesOnly(func() { p.applyFails("-destroy").says(reason) })
		}
		p.sim.ClearFaults()

		// VSA names a default group's agents first, and would keep the group all the same.
		other := p.sibling(p.withSeededIDs(`
import {
  to = vsa_machine_group.it
  id = "pinecrest.root"
}
resource "vsa_machine_group" "it" {
  organization_id = "@pinecrest"
  name            = "root"
  force_destroy   = true
}
`))
		other.apply()
		other.changesOnly(func() { other.applyFails("-destroy").says("default group", "removed block") })

		p.destroy()
		_, stands := p.sim.Agents.Named("till01.root.acme")
		equal(p.t, "the agent or its organization stands", stands || p.hasOrganization("acme"), false)
	})
}

func TestAReplacementThatCreatesFirstUnderOneNameCanBeTakenBack(t *testing.T) {
	appliedBothWays(t, resourceBlock("vsa_custom_field.rack", `name = "Rack"`, `type = "string"`)+
		resourceBlock("terraform_data.user", "input = vsa_custom_field.rack.id", createFirst), func(p *project) {
		p.edit("main.tf", `"string"`, `"number"`)
		p.changesOnly(func() { p.applyFails().says("already exists", "give the new custom field another name") })
		p.edit("main.tf", `"number"`, `"string"`)
		p.settles()

		p.appendConfig(organization("quillstone"))
		p.refused().says("already exists")
	})
}
