package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const valuesOnMachines = `
resource "vsa_custom_field" "rack" {
  name = "Rack"
  type = "string"
}
resource "vsa_agent_custom_field" "it" {
  for_each = toset([local.key])
  agent_id = "@dc01"
  name     = vsa_custom_field.rack.name
  value    = "7"
}
resource "vsa_agent_procedure_schedule" "it" {
  for_each     = toset([local.key])
  agent_id     = "@dc01"
  procedure_id = "@install"
  start        = { date = "2090-01-01", time = "02:00" }
  recurrence   = { unit = "days" }
  prompts      = { package = "7zip", version = "24", unused = null }
}
resource "vsa_department" "lab" {
  organization_id = "@harborlight"
  name            = "lab"
}
resource "vsa_staff" "head" {
  organization_id = "@harborlight"
  department_id   = vsa_department.lab.id
  name            = "Lab Head"
}
resource "vsa_department_manager" "it" {
  for_each      = toset([local.key])
  department_id = vsa_department.lab.id
  staff_id      = vsa_staff.head.id
}
locals { key = "first" }
`

func TestValuesStandThroughANewKeyAndANewField(t *testing.T) {
	appliedBothWays(t, valuesOnMachines, func(p *project) {
		// Holding back each kind of request in turn lets the destroy and the create each come first.
		for key, method := range map[string]string{"second": "PUT", "third": "DELETE"} {
			p.sim.Inject(vsasim.Fault{Method: method, Delay: 200 * time.Millisecond})
			p.edit("main.tf", `key = "`, `key = "`+key)
			p.settles()
			p.sim.ClearFaults()
		}
		p.edit("main.tf", `type = "string"`, `type = "number"`, `time = "02:00"`, `time = "03:00"`)
		p.settles().says("This plan replaces custom field").lacks("in the past")
		equal(p.t, "the field's type", named(p, p.sim.CustomFields, "Rack").Type, "number")
		equal(p.t, "the schedule's time", p.sim.Schedules.All()[len(p.sim.Schedules.All())-1].Start.StartAt, "T0300")

		p.appendConfig(`
resource "vsa_agent_custom_field" "twin" {
  agent_id = "@dc01"
  name     = "rack"
  value    = "8"
}
`)
		p.refused().says("Two resources manage custom field value")
	})
}

func TestANewKeyForAValueSettlesAfterAFailedWrite(t *testing.T) {
	appliedBothWays(t, valuesOnMachines, func(p *project) {
		// The manager's destroy fails if it comes first. If the create does, nothing is written and the apply passes.
		for range 3 {
			p.sim.Inject(vsasim.Fault{Method: "PUT", Path: "/system/departments/", Status: 500, Times: 1})
			p.edit("main.tf", `key = "`, `key = "x`)
			p.changesOnly(func() {
				_ = p.terraform("apply", "-auto-approve").Run()
				p.sim.ClearFaults()
				p.apply()
			})
		}
		p.planIsEmpty()
	})
}

func TestScheduleInThePastIsWarnedOfWhenItIsSent(t *testing.T) {
	appliedBothWays(t, strings.Replace(valuesOnMachines, "2090", "2020", 1), func(p *project) {
		p.planIsEmpty().lacks("in the past")
		p.edit("main.tf", `"7zip"`, `"git"`)
		p.planHasChanges().says("The schedule starts in the past", "2020-01-01")
		p.edit("main.tf", `unit = "days"`, `unit = "days", end_date = "2021-01-01"`)
		p.planHasChanges().says("The schedule ends in the past")
	})
}

const family = `
resource "vsa_organization" "parent" {
  ref  = "globex"
  name = "Globex"
}
resource "vsa_organization" "child" {
  ref       = "north"
  name      = "Globex North"
  parent_id = vsa_organization.parent.id
}
resource "vsa_machine_group" "site" {
  organization_id = vsa_organization.child.id
  parent_id       = vsa_organization.child.default_machine_group_id
  name            = "oslo"
}
resource "vsa_machine_group" "servers" {
  organization_id = vsa_organization.child.id
  parent_id       = vsa_machine_group.site.id
  name            = "servers"
}
output "servers" { value = vsa_machine_group.servers.full_name }
`

func TestDescendantsFollowARenameInOneApply(t *testing.T) {
	appliedBothWays(t, family, func(p *project) {
		servers := p.idOf("vsa_machine_group.servers")
		p.addAgent(servers)
		becomes := func(want string, changed ...string) output {
			printed := p.settles(changed...).says(`servers = "` + want + `"`)
			equal(p.t, "the group", named(p, p.sim.MachineGroups, want).ID, servers)
			return printed
		}
		p.edit("main.tf", `"oslo"`, `"bergen"`)
		becomes("globex.north.root.bergen.servers", "name oslo")
		p.edit("main.tf", `name      = "Globex North"`, "name = \"Globex North\"\ndefault_machine_group_name = \"all\"")
		becomes("globex.north.all.bergen.servers", "name root")
		p.edit("main.tf", `ref  = "globex"`, "ref = \"gbx\"\n"+p.withSeededIDs(`parent_id = "@pinecrest"`))
		becomes("pinecrest.gbx.north.all.bergen.servers", "ref globex").says(`moves organization "globex" under "pinecrest"`)
	})
}

func TestRefOnAServerThatCannotChangeIt(t *testing.T) {
	p := start(t, vsasim.Switches{RefIsFixed: true}, family)
	p.apply()
	p.edit("main.tf", `ref  = "globex"`, `ref = "gbx"`)
	p.changesOnly(func() { p.applyFails().says(`rename "globex" to "gbx" in the console`) })
	p.sim.Organizations.Edit(p.idOf("vsa_organization.parent"), func(o *vsasim.Organization) { o.Ref = "gbx" })
	p.settles().says(`servers = "gbx.north.root.oslo.servers"`)
}

func TestRenameInTheConsoleThenANewKey(t *testing.T) {
	appliedBothWays(t, `
resource "vsa_organization" "customer" {
  for_each = toset(["globex"])
  ref      = each.key
  name     = "Globex"
}
`, func(p *project) {
		p.sim.Organizations.Edit(named(p, p.sim.Organizations, "globex").ID, func(o *vsasim.Organization) { o.Ref = "gbx" })
		p.planHasChanges().says(`set ref = "gbx"`)
		p.edit("main.tf", `["globex"]`, `["gbx"]`)
		p.refused().says("moved block")
		p.appendConfig("moved {\n from = vsa_organization.customer[\"globex\"]\n to = vsa_organization.customer[\"gbx\"]\n}\n")
		p.settles()
	})
}

func TestImportedChildWithNoParentSaysItMoves(t *testing.T) {
	appliedBothWays(t, "", func(p *project) {
		p.configure(organization("east") + "import {\n to = vsa_organization.east\n id = \"harborlight.east\"\n}\n")
		p.planHasChanges().says(`moves organization "harborlight.east" to the top level`, "agents", p.withSeededIDs(`set parent_id = "@harborlight"`))
	})
}

func TestRemovingAParentWhileMovingWhatItHoldsGivesTheSteps(t *testing.T) {
	const parents = `
resource "vsa_department" "old" {
  organization_id = vsa_organization.acme.id
  name            = "old"
}
resource "vsa_organization" "old" {
  ref  = "old"
  name = "Old"
}
`
	appliedBothWays(t, acme+parents+`
resource "vsa_staff" "it" {
  organization_id = vsa_organization.acme.id
  department_id   = vsa_department.old.id
  name            = "Front Desk"
}
resource "vsa_organization" "child" {
  ref       = "north"
  name      = "North"
  parent_id = vsa_organization.old.id
}
`, func(p *project) {
		p.edit("main.tf", parents, "", "vsa_department.old.id", "vsa_organization.acme.default_department_id", "vsa_organization.old.id", "vsa_organization.acme.id")
		p.changesOnly(func() {
			p.applyFails().says("still has staff: Front Desk", "put the department back", "old.north", "put the parent back")
		})
		p.appendConfig(parents)
		p.settles("front desk", "ref north")
		p.edit("main.tf", parents, "")
		p.settles(p.idOf("vsa_organization.old"), p.idOf("vsa_department.old"))
	})
}

func TestCreateThatFailsHalfWayIsFinished(t *testing.T) {
	appliedBothWays(t, "", func(p *project) {
		for i, attempt := range []struct{ failing, flag string }{
			{"/system/orgs/*$", "-refresh=true"}, {"/system/orgs/*$", "-refresh=false"}, {"/system/orgs/*/departments", "-refresh=true"},
		} {
			ref := fmt.Sprint("org", i)
			p.appendConfig(organization(ref) + strings.ReplaceAll(`
resource "vsa_machine_group" "REF" {
  organization_id = vsa_organization.REF.id
  parent_id       = vsa_organization.REF.default_machine_group_id
  name            = "lab"
}
`, "REF", ref))
			p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", When: vsasim.After, Hook: func() {
				p.sim.Inject(vsasim.Fault{Method: "GET", Path: attempt.failing, Status: 500, Body: `{"ResponseCode":500,"Error":"Timeout expired."}`})
			}})
			p.applyFails().says("it will be kept, not replaced")
			p.sim.ClearFaults()
			made := named(p, p.sim.Organizations, ref)
			p.sim.Departments.Add(vsasim.Department{OrgID: made.ID, Name: "added in the console"})

			p.edit("main.tf", strings.ToUpper(ref), "Renamed")
			p.changesOnly(func() { p.apply(attempt.flag).says("This plan finishes organization") }, "organization "+made.ID)
			equal(p.t, "its name", named(p, p.sim.Organizations, ref).Name, "Renamed")
			named(p, p.sim.MachineGroups, ref+".root.lab")
		}
		p.planIsEmpty()
	})
}

// These replies hold no id that is known to be one, so the provider has to look for the new object.
func TestCreateWhoseLookFailsIsFinished(t *testing.T) {
	appliedBothWays(t, acme, func(p *project) {
		p.appendConfig(`
resource "vsa_staff" "it" {
  organization_id = vsa_organization.acme.id
  department_id   = vsa_organization.acme.default_department_id
  name            = "Lab Desk"
}
resource "vsa_department" "it" {
  organization_id = "@harborlight"
  name            = "lab"
}
resource "vsa_scope" "it" {
  name             = "lab"
  organization_ids = ["@pinecrest"]
}
`)
		for _, route := range []string{"/system/departments/*/staff", "/system/orgs/*/departments", "/system/scopes"} {
			p.sim.Inject(vsasim.Fault{Method: "POST", Path: route, When: vsasim.After, Hook: func() {
				p.sim.Inject(vsasim.Fault{Method: "GET", Path: route, Status: 400})
			}})
		}
		p.applyFails().says("may have been created", "it will be kept")
		p.sim.ClearFaults()
		p.settles()
		equal(p.t, "the person", p.idOf("vsa_staff.it"), named(p, p.sim.Staff, "Lab Desk").ID)
		equal(p.t, "the department", p.idOf("vsa_department.it"), named(p, p.sim.Departments, "harborlight.lab").ID)
		equal(p.t, "the scope's organizations", len(named(p, p.sim.Scopes, "lab").OrgIDs), 1)
		equal(p.t, "creates", p.sim.Count("POST", "/system/"), 4)
	})
}

func TestUnknownDefaultGroupIsNotTakenForNone(t *testing.T) {
	p := start(t, vsasim.Switches{}, family)
	p.sim.Deny("GET", "/system/orgs/*/machinegroups")
	p.applyFails().says("were not found", "The id is empty")
	_, misplaced := p.sim.MachineGroups.Named("globex.north.oslo")
	equal(t, "a group was made at the top level", misplaced, false)
	p.sim.ClearFaults()
	p.settles().says(`servers = "globex.north.root.oslo.servers"`)
}

func TestTextSettles(t *testing.T) {
	appliedBothWays(t, "", func(p *project) {
		const decomposed = "cafe\u0301"
		cafe := p.sim.Organizations.Add(vsasim.Organization{Ref: decomposed, Name: "Café"})
		p.sim.CustomFields.Add(vsasim.CustomField{Name: decomposed, Type: "string"})
		p.configure(p.withSeededIDs(`
import {
  to = vsa_organization.cafe
  id = "café"
}
resource "vsa_organization" "cafe" {
  ref           = "café"
  name          = "Café Nord"
  custom_fields = { "Service Tier" = "Gold", "Region" = null }
  contact = {
    street = <<-EOT
      1 Quay Road
    EOT
  }
}
import {
  to = vsa_organization.quillstone
  id = "quillstone"
}
resource "vsa_organization" "quillstone" {
  ref  = "QuillStone"
  name = "Quillstone Ltd"
}
resource "vsa_machine_group" "izmir" {
  organization_id = vsa_organization.cafe.id
  name            = "İzmir"
}
resource "vsa_department" "izmir" {
  organization_id = vsa_organization.cafe.id
  name            = "İzmir"
}
resource "vsa_agent_custom_field" "it" {
  agent_id = "@dc01"
  name     = "café"
  value    = "two lines\nand an end\n"
}
`))
		p.settles("organization "+cafe.ID, "ref quillstone")
		stored := named(p, p.sim.Organizations, decomposed)
		equal(p.t, "the ref's bytes", stored.Ref, decomposed)
		equal(p.t, "the fields", fmt.Sprint(stored.CustomFields), "[{Service Tier Gold}]")
		equal(p.t, "the value", strings.TrimSpace(named(p, p.sim.Agents, "dc01.servers.root.harborlight").CustomFields[decomposed]), "two lines\nand an end")

		p.edit("main.tf", `"Gold"`, "null", "Quillstone Ltd", "Quillstone plc")
		p.settles("organization "+cafe.ID, "ref quillstone")
		equal(p.t, "the fields", len(named(p, p.sim.Organizations, decomposed).CustomFields), 0)
	})
}

func TestParentWaitsForAChildThatTheSameApplyDestroys(t *testing.T) {
	appliedBothWays(t, acme, func(p *project) {
		parent := p.idOf("vsa_organization.acme")
		p.appendConfig(with(globex, fmt.Sprintf("parent_id = %q", parent)))
		p.apply()
		p.sim.Inject(vsasim.Fault{Method: "DELETE", Times: 1, Delay: 500 * time.Millisecond})
		p.destroy()
		equal(p.t, "the parent stands", p.hasOrganization("acme"), false)
	})
}

func TestAnImportNamesTheValuesThatItWouldClear(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		imported := func(arguments ...string) string {
			return importBlock("vsa_organization.it", "harborlight") + resourceBlock("vsa_organization.it", append(arguments, `ref = "harborlight"`, `name = "Harborlight Dental"`)...)
		}
		p.configure(imported(`contact = { phone = "555 0100" }`, "custom_fields = {}"))
		p.planHasChanges().says(`clears values of the imported organization "harborlight"`, "contact.email", "custom_fields.Service Tier", "website").lacks("contact.phone")
		config := imported("lifecycle { ignore_changes = [type, website, employee_count, annual_revenue, contact, custom_fields] }")
		p.configure(config)
		p.settles().lacks("clears")

		t.Log("a default counts too, and may not replace")
		p.api("PUT", "/system/machinegroups/@pinecrest.root", `{"MachineGroupName":"hq"}`)
		p.configure(config + importBlock("vsa_organization.pinecrest", "pinecrest") + organization("pinecrest"))
		p.planHasChanges().says("default_machine_group_name, and the configuration leaves them out")
		p.api("POST", "/assetmgmt/assets/customfields", `[{"key":"FieldName","value":"Racks"},{"key":"FieldType","value":"number"}]`)
		p.configure(config + importBlock("vsa_custom_field.racks", "Racks") + resourceBlock("vsa_custom_field.racks", `name = "Racks"`))
		if p.sim.Switches().OnlyAttestedFields {
			p.settles() // This server shows no type, so the default is taken on trust.
			return
		}
		p.refused().says(`A default would replace the imported custom field "Racks"`, `set that to "number"`)
	})
}
