package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/export"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// applyKeeps applies a plan that creates, replaces and destroys nothing.
func (p *project) applyKeeps() {
	p.t.Helper()
	printed := p.apply()
	if !regexp.MustCompile(`Resources: (\d+ imported, )?0 added, \d+ changed, 0 destroyed`).MatchString(printed.text) {
		p.t.Fatalf("the apply added or destroyed something:\n%s", printed.text)
	}
}

// applyChangesNothing also holds VSA to what it was.
func (p *project) applyChangesNothing() {
	p.t.Helper()
	before := observe(p.sim)
	p.applyKeeps()
	after := observe(p.sim)
	equal(p.t, "what the apply took from VSA, and gave it", fmt.Sprint(before.without(after), after.without(before)), "[] []")
}

func (p *project) deleteImportBlocks() {
	names, _ := p.exported()
	for _, name := range strings.Fields(names) {
		must(p.t, p.Write(name, regexp.MustCompile(`(?s)import \{.*?\n\}\n\n`).ReplaceAllString(p.read(name), "")))
	}
}

func (p *project) dryRun(args ...string) (report export.Report) {
	p.t.Helper()
	_, before := p.exported()
	text := p.export(0, append(args, "--dry-run", "--json")...).text
	must(p.t, json.Unmarshal([]byte(text[max(0, strings.Index(text, "{\n")):]), &report))
	_, after := p.exported()
	equal(p.t, "the files after a dry run", after.text, before.text)
	return report
}

func addressesIn(entries []export.Entry) string {
	var all []string
	for _, entry := range entries {
		all = append(all, strings.Join(append([]string{entry.Address}, entry.Arguments...), ":"))
	}
	return strings.Join(all, " ")
}

// deleteCustomer retires its machines first, as VSA requires.
func (p *project) deleteCustomer(id string) {
	for _, agent := range p.sim.Agents.All() {
		if group, _ := p.sim.MachineGroups.Get(agent.MachineGroupID); group.OrgID == id {
			p.sim.Agents.Delete(agent.ID)
		}
	}
	_, _ = p.sim.API("DELETE", "/system/orgs/"+id, "") // VSA keeps one that has children.
}

func TestSecondExportFollowsTheConsole(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	const mine = "# Mine.\noutput \"customer\" { value = vsa_organization.harborlight.id }\n"
	must(t, p.Write("server.tf", mine))
	p.export(0, "--type", "all")
	p.edit("server-exported.tf", `resource "vsa_scope" "harborlight" {`, `# Ask Sam first.
resource "vsa_scope" "harborlight" {
  organization_ids = [vsa_organization.harborlight.id, vsa_organization.quillstone.id]`)
	p.apply()
	p.deleteImportBlocks()

	p.sim.Users.Edit(named(p, p.sim.Users, "nightshift").ID, func(u *vsasim.User) { u.Name = "lateshift" })
	desk := named(p, p.sim.Staff, "Front Desk")
	p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: desk.DepartmentID, FullName: "Front Desk"})
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "harborlight").ID, func(o *vsasim.Organization) { o.Ref = "seaside" })
	p.deleteCustomer(named(p, p.sim.Organizations, "quillstone").ID)
	p.sim.Roles.Delete(named(p, p.sim.Roles, "auditor").ID)
	p.sim.Roles.Add(vsasim.Role{Name: "auditor", RoleTypeIDs: []string{"4"}})

	report := p.dryRun()
	equal(t, "gone", addressesIn(report.Gone), "vsa_organization.quillstone vsa_role.auditor")
	output{t, addressesIn(report.Changed)}.says("vsa_organization.harborlight:ref vsa_user.nightshift:name")
	equal(t, "unmanaged", regexp.MustCompile(`_[0-9a-f]{8}\b`).ReplaceAllString(addressesIn(report.Unmanaged), "_HASH"), "vsa_role.auditor_HASH vsa_staff.harborlight__front_desk_HASH")
	p.export(0, "--overwrite").says("Gone vsa_organization.quillstone")
	names, content := p.exported()
	output{t, names}.lacks("quillstone", "seaside")
	content.says("# Ask Sam first.", `organization_ids = [vsa_organization.harborlight.id, "`)
	equal(t, "import blocks", strings.Count(content.text, "import {"), 2)
	equal(t, "the hand-written file", p.read("server.tf"), mine)
	p.applyChangesNothing()

	t.Log("what cannot be read or written, or is not asked for, keeps its block; what went with a customer does not")
	p.deleteCustomer(named(p, p.sim.Organizations, "pinecrest").ID)
	p.export(0, "--overwrite", "--type", "organization")
	p.sim.Roles.Edit(named(p, p.sim.Roles, "technician").ID, func(r *vsasim.Role) { r.Name = "field\ttechnician " })
	p.export(0, "--overwrite").says(`Skipped vsa_role "field\ttechnician "`)
	p.applyChangesNothing()
	p.sim.Deny("GET", "/system/users")
	p.export(0).says("Skipped every vsa_user", "Nothing was written", "Not checked").lacks("is up to date")
}

func TestNarrowedExportSaysWhatItLeavesToThePlan(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0, "--type", "remote_control_service", "--organization", "pinecrest").says("which now has 1 exported resource.")
	p.export(0, "--overwrite")
	p.apply()
	whole := p.dryRun()
	equal(t, "unchecked and orphaned in a whole export", whole.Unchecked+len(whole.Orphaned), 0)

	_, content := p.exported()
	unchecked := fmt.Sprintf("Not checked: %d of %d", whole.Resources-strings.Count(content.text, `resource "vsa_user"`), whole.Resources)
	p.export(0, "--type", "user").says(unchecked).lacks("up to date", "Orphaned")
	p.export(0, "--organization", "harborlight").says("Not checked").lacks("up to date")

	lost := strings.Count(p.read("org-pinecrest.tf"), "\nresource ")
	must(t, os.Remove(filepath.Join(p.Dir, "org-pinecrest.tf")))
	p.export(0, "--overwrite", "--type", "user").says("Orphaned vsa_organization.pinecrest", "the next apply destroys").lacks("up to date")
	equal(t, "orphaned", len(p.dryRun("--organization", "harborlight").Orphaned), lost)
	p.export(0, "--overwrite").says("Wrote 1 file to").lacks("Orphaned", "Not checked")

	t.Log("an object that VSA no longer has is no orphan")
	must(t, os.Remove(filepath.Join(p.Dir, "org-quillstone.tf")))
	p.deleteCustomer(named(p, p.sim.Organizations, "quillstone").ID)
	p.export(0).says("is up to date")
}

func TestExportMakesNoResourceOfALookupOrOfWhatWasRemoved(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0)
	p.apply()
	p.deleteImportBlocks()
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "myOrg").ID, func(o *vsasim.Organization) { o.Ref = "msp" })
	service := regexp.MustCompile(`(?s)resource "(vsa_remote_control_service)" "(\w+)" \{.*?\n\}`)
	must(t, p.Write("server.tf", service.ReplaceAllString(p.read("server.tf"), "removed {\nfrom = $1.$2\nlifecycle { destroy = false }\n}")))

	p.export(0, "--overwrite").lacks("Unmanaged")
	p.applyChangesNothing()
	p.export(0).says("is up to date")
	_, content := p.exported()
	content.says(`data "vsa_organization" "myorg" {`, "removed {").lacks(`resource "vsa_organization" "msp"`, `resource "vsa_remote_control_service"`)
}

// The folder is as version 0.1 wrote it, with its import blocks deleted after the apply.
func TestExportTakesOverAFolderOfTheFirstRelease(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	user := named(p, p.sim.Users, "servicedesk")
	must(t, p.Write("provider.tf", provider.Requirements))
	must(t, p.Write("lookups.tf", "data \"vsa_role_type\" \"vsa_admin\" {\n  name = \"VSA Admin\"\n}\n"))
	must(t, p.Write("server.tf", fmt.Sprintf(`import {
  to = vsa_role.master
  id = %q
}

resource "vsa_role" "master" {
  name          = "Master"
  role_type_ids = [data.vsa_role_type.vsa_admin.id]
}

import {
  to = vsa_user.servicedesk
  id = %q
}

resource "vsa_user" "servicedesk" {
  name       = "servicedesk"
  email      = "servicedesk@example.com"
  first_name = "Service"
  last_name  = "Desk"
  role_ids   = [%q]
  scope_ids  = [%q]
}
`, named(p, p.sim.Roles, "Master").ID, user.ID, user.RoleIDs[0], user.ScopeIDs[0])))
	p.apply()
	p.deleteImportBlocks()
	p.sim.Users.Edit(user.ID, func(u *vsasim.User) { u.Name = "helpdesk" })
	p.sim.Users.Edit(named(p, p.sim.Users, "nightshift").ID, func(u *vsasim.User) { u.Name = "servicedesk" })

	p.export(0, "--overwrite")
	_, content := p.exported()
	content.says(`resource "vsa_user" "servicedesk" { name = "helpdesk"`, `resource "vsa_role" "master"`, `resource "vsa_scope_member" "harborlight__helpdesk"`).lacks("scope_ids")
	equal(t, "lookups of the role type", strings.Count(content.text, `"VSA Admin"`), 1)
	p.applyChangesNothing()
}

func TestExportLeavesOutWhatIsManagedAlready(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	other := p.sibling(acme)
	other.apply()
	p.configure(fmt.Sprintf(`
module "globex" {
  source   = "./modules/customer"
  key      = "globex"
  customer = { name = "Globex", sites = ["hq"], technicians = ["servicedesk"] }
}

import {
  to = vsa_role.mine
  id = "auditor"
}

resource "vsa_role" "mine" {
  name          = "auditor"
  role_type_ids = [%q]
}
`, named(p, p.sim.Roles, "auditor").RoleTypeIDs[0]))
	must(t, os.CopyFS(filepath.Join(p.Dir, "modules"), os.DirFS(filepath.Join(examples, "../modules"))))
	p.edit("main.tf", `  key `, fmt.Sprintf("  user_ids = { servicedesk = %q }\n  key ", named(p, p.sim.Users, "servicedesk").ID))
	p.run("get")
	p.apply("-target=module.globex")

	state := filepath.Join(other.Dir, stateFile)
	p.export(1, "--state", filepath.Join(p.Dir, "main.tf")).says("--state: cannot read", "terraform state pull")
	p.export(0, "--state", state)
	must(t, os.Rename(filepath.Join(p.Dir, "main.tf"), filepath.Join(p.Dir, "main.txt")))
	names, content := p.exported()
	must(t, os.Rename(filepath.Join(p.Dir, "main.txt"), filepath.Join(p.Dir, "main.tf")))
	output{t, names + content.text}.says(`"vsa_scope_member" "harborlight__servicedesk"`).lacks("globex", "acme", "auditor", "provider.tf")
	p.applyChangesNothing()
	p.planIsEmpty()
	equal(t, "unmanaged", addressesIn(p.dryRun("--state", state).Unmanaged), "")
	equal(t, "unmanaged without the other state", addressesIn(p.dryRun().Unmanaged), "vsa_organization.acme")

	t.Log("an exported object that gains a second owner keeps its block, since losing it would destroy the object")
	other.configure(acme + "import {\n  to = vsa_scope.twin\n  id = \"harborlight\"\n}\nresource \"vsa_scope\" \"twin\" { name = \"harborlight\" }\n")
	other.apply()
	p.export(0, "--state", state).says("vsa_scope.harborlight is managed somewhere else too", "is up to date")
}

func TestExportReadsABackendAndKnowsItsServer(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	must(t, p.Write("backend.tf", "terraform {\n  backend \"local\" { path = \"kept.json\" }\n}\n"))
	p.run("init")
	p.export(0, "--type", "role", "--provider-source", "example/vsa")
	output{t, p.read("provider.tf")}.says(`source = "example/vsa"`)
	p.export(1, "--provider-source", "other/vsa").says("requires example/vsa")
	must(t, p.Write("provider.tf", provider.Requirements))
	p.apply()

	t.Log("what only the state has gets its block back, under its address")
	must(t, os.Remove(filepath.Join(p.Dir, "server.tf")))
	p.sim.Roles.Edit(named(p, p.sim.Roles, "auditor").ID, func(r *vsasim.Role) { r.Name = "reader" })
	p.export(0, "--type", "role")
	output{t, p.read("server.tf")}.says(`resource "vsa_role" "auditor" { name = "reader"`).lacks("import {")

	must(t, os.RemoveAll(filepath.Join(p.Dir, ".terraform")))
	p.export(1, "--type", "role").says("cannot read the state", "--folder-state")
	p.export(0, "--type", "role", "--folder-state", filepath.Join(p.Dir, "kept.json")).says("is up to date")

	p.edit("server.tf", p.sim.URL(), "https://elsewhere.example.com")
	p.export(1, "--overwrite").says("was exported from https://elsewhere.example.com")
}

func TestExportOfManyOrganizationsMakesFewRequests(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0, "--dry-run")
	seeded := len(p.sim.Requests())
	const count = 200
	p.sim.AddOrganizations(count)
	// On a real server it takes minutes, and what it read first must still serve at the end.
	p.sim.Inject(vsasim.Fault{Method: "GET", Hook: func() { p.sim.Advance(time.Second) }})
	p.export(0, "--dry-run")
	// Each takes a read and a list of its departments. The rest is pages, and the reads before a listing pays.
	if made := len(p.sim.Requests()) - 2*seeded; made > 2*count+count/8 {
		t.Errorf("%d more organizations took %d more requests", count, made)
	}
}

// consoleChanges each change one object, which pick chooses. Names come from a small pool, so that they collide and come back.
var consoleChanges = map[string]func(p *project, pick func(int) int, name string){
	"add a customer": func(p *project, _ func(int) int, name string) {
		_, _ = p.sim.API("POST", "/system/orgs", fmt.Sprintf(`{"OrgName": %q, "OrgRef": %[1]q}`, name))
	},
	"rename a customer": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, customersIn(p), func(o vsasim.Organization) {
			if _, taken := p.sim.Organizations.Find(func(other vsasim.Organization) bool { return other.Ref == name }); !taken {
				p.sim.Organizations.Edit(o.ID, func(o *vsasim.Organization) { o.Ref, o.Website = name, "" })
			}
		})
	},
	"delete a customer": func(p *project, pick func(int) int, _ string) {
		withOneOf(pick, customersIn(p), func(o vsasim.Organization) { p.deleteCustomer(o.ID) })
	},
	"add a group": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.Organizations.All(), func(o vsasim.Organization) {
			_, _ = p.sim.API("POST", "/system/orgs/"+o.ID+"/machinegroups", fmt.Sprintf(`{"MachineGroupName": %q}`, name))
		})
	},
	"rename a group": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.MachineGroups.All(), func(g vsasim.MachineGroup) {
			_, _ = p.sim.API("PUT", "/system/machinegroups/"+g.ID, fmt.Sprintf(`{"MachineGroupName": %q}`, name))
		})
	},
	"add staff": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.Departments.All(), func(d vsasim.Department) { p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: d.ID, FullName: name}) })
	},
	"rename staff, with a stray space": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.Staff.All(), func(m vsasim.StaffMember) {
			p.sim.Staff.Edit(m.ID, func(m *vsasim.StaffMember) { m.FullName = name + " " })
		})
	},
	"delete staff": func(p *project, pick func(int) int, _ string) {
		withOneOf(pick, p.sim.Staff.All(), func(m vsasim.StaffMember) { _, _ = p.sim.API("DELETE", "/system/staff/"+m.ID, "") })
	},
	"rename or add a role": func(p *project, pick func(int) int, name string) {
		if role, taken := p.sim.Roles.Named(name); taken {
			_, _ = p.sim.API("DELETE", "/system/roles/"+role.ID, "")
		} else if pick(2) == 0 {
			p.sim.Roles.Add(vsasim.Role{Name: name, RoleTypeIDs: []string{"8"}})
		} else {
			withOneOf(pick, p.sim.Roles.Where(func(r vsasim.Role) bool { return !r.BuiltIn }), func(r vsasim.Role) {
				p.sim.Roles.Edit(r.ID, func(r *vsasim.Role) { r.Name = name })
			})
		}
	},
	"change a user": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.Users.Where(func(u vsasim.User) bool { return u.Name != vsasim.Username }), func(u vsasim.User) {
			if _, taken := p.sim.Users.Named(name); taken {
				_, _ = p.sim.API("DELETE", "/system/users/"+u.ID, "")
				return
			}
			scopes := p.sim.Scopes.All()
			scope := scopes[pick(len(scopes))].ID
			p.sim.Users.Edit(u.ID, func(u *vsasim.User) { u.Name, u.ScopeIDs, u.Disabled = name, []string{scope}, !u.Disabled })
		})
	},
	"retire a machine": func(p *project, pick func(int) int, _ string) {
		withOneOf(pick, p.sim.Agents.All(), func(a vsasim.Agent) { p.sim.Agents.Delete(a.ID) })
	},
	"rename a field": func(p *project, pick func(int) int, name string) {
		withOneOf(pick, p.sim.CustomFields.All(), func(f vsasim.CustomField) {
			_, _ = p.sim.API("PUT", "/assetmgmt/assets/customfields/"+strings.ReplaceAll(f.Name, " ", "%20"), fmt.Sprintf(`[{"key": "NewFieldName", "value": %q}]`, name))
		})
	},
}

func withOneOf[T any](pick func(int) int, rows []T, change func(T)) {
	if len(rows) > 0 {
		change(rows[pick(len(rows))])
	}
}

func customersIn(p *project) []vsasim.Organization {
	return p.sim.Organizations.Where(func(o vsasim.Organization) bool { return !o.BuiltIn })
}

// VSA may refuse a change, as it would a person. Whatever comes of them, an export and an apply add and destroy nothing.
func TestNoExportLeadsToACreateOrADestroy(t *testing.T) {
	t.Parallel()
	var changes []string
	for change := range consoleChanges {
		changes = append(changes, change)
	}
	slices.Sort(changes)
	rapid.Check(t, func(t *rapid.T) {
		switches := rapid.SampledFrom([]vsasim.Switches{{}, vsasim.AllSwitches()}).Draw(t, "switches")
		p := newProject(t, vsasim.Options{Switches: switches}, "").hurried()
		p.Env["VSA_TOKEN_STORE"] = tfcli.FileURL(tempDir(t))
		p.export(0, "--type", "all")
		for round := range 3 {
			if round > 0 || rapid.Bool().Draw(t, "apply first") {
				p.applyKeeps()
				if rapid.Bool().Draw(t, "delete the import blocks") {
					p.deleteImportBlocks()
				}
			}
			for _, change := range rapid.SliceOfN(rapid.SampledFrom(changes), 4, 10).Draw(t, "changes") {
				pick := func(n int) int { return rapid.IntRange(0, n-1).Draw(t, change) }
				consoleChanges[change](p, pick, rapid.SampledFrom([]string{"auditor", "pinecrest", "a-b", "a_b", "servers"}).Draw(t, "name"))
			}
			if narrowed := rapid.SampledFrom([]string{"", "organization", "user,role", "staff"}).Draw(t, "first only"); narrowed != "" {
				p.export(0, "--overwrite", "--type", narrowed)
			}
			p.export(0, "--overwrite", "--type", "all")
		}
		p.applyKeeps()
	})
}

func TestAnExportThatMayNotSeeEverythingDestroysNothing(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0)
	p.apply()
	account := named(p, p.sim.Users, vsasim.Username)
	setScopes := func(ids ...string) { p.sim.Users.Edit(account.ID, func(u *vsasim.User) { u.ScopeIDs = ids }) }
	// The export is shown no such organization, while Terraform is.
	hidden := named(p, p.sim.Organizations, "quillstone")
	exportNarrowly := func(args ...string) output {
		setScopes(named(p, p.sim.Scopes, "harborlight").ID)
		defer setScopes(account.ScopeIDs...)
		p.sim.Organizations.Delete(hidden.ID)
		defer p.sim.Organizations.Add(hidden)
		return p.export(0, append(args, "--overwrite")...)
	}
	exportNarrowly().says("Gone vsa_organization.quillstone", "unseen.tf keeps a plan from destroying")
	p.export(0, "--overwrite", "--type", "role").lacks("Orphaned")
	p.run("plan").says("vsa_organization.quillstone will").lacks("will be destroyed")

	p.export(0, "--overwrite").lacks("unseen.tf")
	names, content := p.exported()
	output{t, names + content.text}.says(`resource "vsa_organization" "quillstone"`).lacks("unseen")
	p.applyChangesNothing()

	t.Log("the same holds where the export finds no state")
	p.Env["TF_WORKSPACE"] = "another"
	exportNarrowly().says("Gone vsa_organization.quillstone", "unseen.tf keeps a plan from destroying")
	exportNarrowly().says("Skipped vsa_organization.quillstone").lacks("up to date")
	delete(p.Env, "TF_WORKSPACE")
	p.run("plan").says("vsa_organization.quillstone will").lacks("will be destroyed")
	p.Env["TF_WORKSPACE"] = "another"
	p.export(0, "--overwrite").lacks("Skipped vsa_organization.quillstone")
	delete(p.Env, "TF_WORKSPACE")
	p.run("plan").lacks("will be destroyed")
	p.export(0, "--overwrite").lacks("unseen.tf")
	p.applyChangesNothing()

	t.Log("if it is deleted after all, the file lasts until the state has let go of it")
	exportNarrowly()
	p.deleteCustomer(hidden.ID)
	p.applyChangesNothing()
	p.export(0, "--overwrite")
	names, content = p.exported()
	output{t, names + content.text}.lacks("unseen", "quillstone")
}

func TestExportFollowsMovedBlocksJSONFilesAndWorkspaces(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.run("workspace", "new", "live")
	role := named(p, p.sim.Roles, "technician")
	must(t, p.Write("mine.tf.json", fmt.Sprintf(`{"import": {"to": "vsa_role.mine", "id": %q}, "resource": {"vsa_role": {"mine": {"name": "technician", "role_type_ids": ["%s"]}}}}`,
		role.ID, strings.Join(role.RoleTypeIDs, `", "`))))
	p.export(0, "--type", "role")
	p.applyChangesNothing()
	p.deleteImportBlocks()
	p.edit("server.tf", `"vsa_role" "auditor"`, `"vsa_role" "reader"`)
	must(t, p.Write("moves.tf", "moved {\nfrom = vsa_role.auditor\nto = vsa_role.reader\n}\n"))
	p.sim.Roles.Edit(named(p, p.sim.Roles, "auditor").ID, func(r *vsasim.Role) { r.Name = "inspector" })
	p.sim.Roles.Add(vsasim.Role{Name: "auditor", RoleTypeIDs: role.RoleTypeIDs})

	p.export(0, "--overwrite", "--type", "role")
	written := output{t, p.read("server.tf")}.says(`resource "vsa_role" "reader" { name = "inspector"`).lacks(`"technician"`, `"vsa_role" "auditor" {`)
	equal(t, "import blocks", strings.Count(written.text, "import {"), 1)
	p.applyChangesNothing()
	p.export(0, "--type", "role").says("is up to date").lacks("Unmanaged")
}

func TestExportSaysWhatTheNextPlanWillUndoOrRefuse(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0)
	p.apply()
	p.deleteImportBlocks()
	const file = "org-quillstone.tf"
	exported := p.read(file)
	must(t, p.Write(file, strings.Replace(exported, `"quillstone" {`, `"renamed" {`, 1)))
	p.export(0, "--overwrite").says("as vsa_organization.quillstone", "Add a moved block").lacks("up to date")

	t.Log("a file that was saved with a byte-order mark is still the export's")
	must(t, p.Write(file, "\uFEFF"+exported))
	rename := func(name string) {
		p.sim.Organizations.Edit(named(p, p.sim.Organizations, "quillstone").ID, func(o *vsasim.Organization) { o.Name = name })
	}
	rename("Quillstone Ltd")
	p.export(0, "--overwrite").says("Changed vsa_organization.quillstone")
	p.applyChangesNothing()

	rename("Quillstone plc ")
	p.export(0, "--overwrite").says("which the next apply writes to VSA").lacks("up to date")
}

func TestExportSaysWhenItLacksTheStateOfHandWrittenCode(t *testing.T) {
	const notice = "no state was found"
	p := exporting(t, vsasim.Switches{})
	p.export(0, "--type", "role").lacks(notice)
	p.export(0, "--type", "role").lacks(notice)
	must(t, p.Write("mine.tf", acme))
	p.apply()
	p.export(0, "--dry-run").lacks(notice, "vsa_organization.acme")
	p.Env["TF_WORKSPACE"] = "another"
	p.export(0, "--dry-run").says(notice)
}
