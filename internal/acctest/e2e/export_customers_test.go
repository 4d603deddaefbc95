package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const toCustomersFile = "--customers-file=customers.yaml"

// appliesWithNoWrite demands a plan that only imports and moves, a server that is left as it was, and nothing more to do.
func (p *project) appliesWithNoWrite() {
	p.t.Helper()
	p.run("get")
	p.sim.ResetRequests()
	p.apply().says(" 0 added, 0 changed, 0 destroyed").lacks("clears values", "Check block")
	for _, request := range p.sim.Requests() {
		equal(p.t, request.Method+" "+request.Path+" only reads", request.Method == http.MethodGet, true)
	}
}

// addCustomersBeyondTheModule adds what the module has no setting for, or would refuse or change.
func addCustomersBeyondTheModule(p *project) {
	org := p.sim.Organizations.Add(vsasim.Organization{Ref: "007", Name: "Pizza Barn #12", Type: "Vendor"})
	for _, name := range []string{"no", "null"} {
		department := p.sim.Departments.Add(vsasim.Department{OrgID: org.ID, Name: name})
		for _, person := range []vsasim.StaffMember{{FullName: "Desk"}, {FullName: "desk"}, {FullName: "~", Title: "~"}, {FullName: "Remote", Contact: vsasim.Contact{City: "Leeds"}}} {
			person.DepartmentID = department.ID
			p.sim.Staff.Add(person)
		}
	}
	site := p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, ParentID: org.DefaultMachineGroupID, Name: "store #1"})
	p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, ParentID: site.ID, Name: "tills"})
}

func TestExportIntoTheModule(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		switches vsasim.Switches
		applied  bool
	}{"fresh": {}, "fresh, switched": {switches: vsasim.AllSwitches()}, "applied": {applied: true}} {
		t.Run(name, func(t *testing.T) {
			p := exporting(t, c.switches)
			addAwkwardCustomers(p)
			addCustomersBeyondTheModule(p)
			if c.applied {
				p.export(0, "--type", "all")
				p.apply()
				p.export(1, toCustomersFile).says("nothing was written")
			}
			p.export(0, toCustomersFile, "--overwrite").says(`Customer module.customer["harborlight.east"]`)
			output{t, p.read("customers.yaml")}.says("harborlight: name: Harborlight Dental custom_fields: Service Tier: Gold", "technicians: [nightshift, servicedesk]",
				"manager: Practice Manager", "pinecrest:", "quillstone:", `"Pizza Barn #12"`, "null/~").lacks("Remote", "tills")
			must(t, fitsSchema(t, p.read("customers.yaml")))
			_, content := p.exported()
			content.says(`resource "vsa_scope" "harborlight"`, `"Remote"`, `"tills"`).lacks(`resource "vsa_organization"`, `resource "vsa_scope_member"`)
			p.run("fmt", "-check")
			p.export(0, toCustomersFile).lacks("Wrote")

			p.appliesWithNoWrite()
			must(t, os.Remove(filepath.Join(p.Dir, "customers-moved.tf")))
			p.planIsEmpty()
			p.export(0, "--type", "all", "--dry-run").says("0 changed, 0 gone").lacks("Access", "Orphaned", "vsa_organization")
		})
	}
}

func TestExportedCustomersMoveOneByOneAndAreThenEdited(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(2, "--customers-file", "../customers.yaml").says("right in the --out folder")
	p.export(0)
	p.apply()
	p.edit("org-quillstone.tf", `resource "vsa_organization" "quillstone" {`, "resource \"vsa_organization\" \"quillstone\" {\nlifecycle { prevent_destroy = true }")
	p.export(0, toCustomersFile, "--overwrite", "--organization", "pinecrest").lacks("harborlight")
	must(t, p.Write("customers.yaml", p.read("customers.yaml")+"# Ask Sam first.\n"))
	p.export(1, "--customers-file", "other.yaml", "--overwrite").says("Give --customers-file the file that it reads")
	p.export(0, toCustomersFile, "--overwrite").says("vsa_organization.quillstone stays a plain resource")
	output{t, p.read("customers.yaml")}.says("# Ask Sam first. harborlight:").lacks("quillstone")
	p.appliesWithNoWrite()

	p.edit("customers.yaml", "nightshift, ", "", "pinecrest:\n", "new: { name: New, technicians: [nightshift] }\npinecrest:\n  machines: [erp01.root.pinecrest]\n")
	p.edit("server.tf", `= "servicedesk"`, `= "helpdesk"`)
	p.takesOneApply()
	p.accessIs("harborlight: harborlight helpdesk", "new: new nightshift")

	t.Log("a new scope would show nothing, so an exported one is not renamed, and the export keeps the edit")
	p.edit("server.tf", `name = "harborlight"`, `name = "clinic"`)
	p.export(0, "--overwrite").says("name of vsa_scope.harborlight has an edit")
	p.refused().says(`would empty the imported scope "harborlight"`)
	p.edit("server.tf", `name = "clinic"`, "name = \"clinic\"\norganization_ids = [module.customer[\"harborlight\"].organization_id]")
	p.refused().says("leaves members behind")
}

func TestExportAddsToTheOnboardingExample(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	must(t, p.Write("main.tf", ""))
	p.fromExample("onboarding")
	p.apply()
	p.edit("modules/customer/main.tf", `"Customer"`, `"Client"`)
	p.export(1, toCustomersFile).says("modules/customer/main.tf is not this release's")
	p.edit("modules/customer/main.tf", `"Client"`, `"Customer"`)
	p.export(0, toCustomersFile).says(`The technician "servicedesk" is not in user_ids_by_key`).lacks("acme")
	p.changesOnly(func() {
		printed := p.apply().says("2 added, 0 changed, 0 destroyed").text
		equal(t, "what is added only remembers an ID", len(regexp.MustCompile(`terraform_data.* will be created`).FindAllString(printed, -1)), 2)
	})
	p.planIsEmpty()
}
