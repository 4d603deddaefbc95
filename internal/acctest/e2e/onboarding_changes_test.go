package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestOnboardingOnItsSecondDay(t *testing.T) {
	onboardingBothWays(t, func(t *testing.T, p *project) {
		settle := func(warnings ...string) func() {
			return func() { p.apply(); p.planIsEmpty().says(warnings...) }
		}
		p.api(http.MethodPost, "/system/scopes", `{"ScopeName": "everyone"}`)
		p.api(http.MethodPut, "/system/scopes/@everyone/users/@servicedesk", "")
		p.edit("customers.yaml", "  tier: Gold\n", "  tier: Gold\n  shared_scopes: [everyone]\n", "  sites: [office]\n", "  sites: [office]\n  shared_scopes: [everyone]\n")
		p.apply()
		acme, plant := named(p, p.sim.Organizations, "acme"), named(p, p.sim.MachineGroups, "acme.root.plant")
		manager, shared := named(p, p.sim.Staff, "Plant Manager"), named(p, p.sim.Scopes, "everyone")
		equal(t, "manager", named(p, p.sim.Departments, "acme.operations").ManagerID, manager.ID)
		equal(t, "scope", fmt.Sprint(named(p, p.sim.Scopes, "acme").OrgIDs), "["+acme.ID+"]")
		equal(t, "technicians", len(named(p, p.sim.Scopes, "globex").UserIDs), 2)
		equal(t, "customers in the shared scope", len(shared.OrgIDs), 2)
		equal(t, "package", named(p, p.sim.Packages, "acme plant").MachineGroupID, plant.ID)
		equal(t, "cost centre", named(p, p.sim.Agents, "spare01.root.unnamed").CustomFields["Cost Centre"], "4100")

		// A retired machine and a deleted technician do not hold up a new machine, or a parent from the console.
		press := p.sim.AddAgents(plant.ID, 1)[0]
		p.api(http.MethodDelete, "/assetmgmt/agents/@spare01.root.unnamed/false", "")
		p.api(http.MethodDelete, "/system/users/@nightshift", "")
		p.api(http.MethodPut, "/system/orgs/@globex", fmt.Sprintf(`{"OrgRef": "globex", "ParentOrgId": %q}`, named(p, p.sim.Organizations, "quillstone").ID))
		p.edit("customers.yaml", "  machines:\n", "  machines:\n    press: { name: pc000001.plant.root.acme, cost_centre: P }\n", "globex:\n", "globex:\n  parent: quillstone\n")
		p.changesOnly(settle(`Customer acme: VSA has no machine "spare01.root.unnamed"`, `Customer globex: VSA has no technician "nightshift"`))
		equal(t, "the new machine has its value", observe(p.sim).has(valueFact, press, "Cost Centre", "P"), true)

		// These renames change the machine's name too, which the file does not follow.
		p.edit("customers.yaml", "acme:\n", "acme:\n  ref: apex\n", "{ name: plant }", "{ name: factory }",
			"        Shift Desk:", "    Logistics:\n      staff:\n        Shift Desk:")
		desk := named(p, p.sim.Staff, "Shift Desk")
		p.changesOnly(settle(`The machine "pc000001.plant.root.acme" is now called "pc000001.factory.root.apex"`), "has ref acme", "has name plant", "staff member "+desk.ID)
		equal(t, "the renamed site", named(p, p.sim.MachineGroups, "apex.root.factory").ID, plant.ID)
		moved := named(p, p.sim.Staff, "Shift Desk")
		equal(t, "the person who moved", moved.ID+" "+moved.DepartmentID, desk.ID+" "+named(p, p.sim.Departments, "apex.Logistics").ID)

		// The machine gets a new name in the console and in the file, while the other customer leaves.
		p.sim.Agents.Edit(press, func(a *vsasim.Agent) { a.ComputerName = "PRESS" })
		p.edit("customers.yaml", "pc000001.plant.root.acme", "press.factory.root.apex")
		rest, _, _ := strings.Cut(p.read("customers.yaml"), "\nglobex:")
		must(t, p.Write("customers.yaml", rest))
		p.changesOnly(settle(), named(p, p.sim.Organizations, "quillstone.globex").ID, named(p, p.sim.Scopes, "globex").ID, named(p, p.sim.Packages, "globex office").ID)
		equal(t, "globex is there", p.hasOrganization("quillstone.globex"), false)
	})
}

func TestExclusiveTechniciansLeaveOnAHardenedServer(t *testing.T) {
	switches := vsasim.AllSwitches()
	switches.Hardened = true
	p := start(t, switches, "")
	p.fromExample("onboarding")
	p.edit("main.tf", "  customer = each.value\n", "  customer = each.value\n  exclusive_technicians = true\n")
	p.apply()
	p.edit("customers.yaml", "[servicedesk, nightshift]", "[servicedesk]")
	p.changesOnly(func() { p.apply() }, named(p, p.sim.Scopes, "globex").ID)
	scope := named(p, p.sim.Scopes, "globex")
	equal(t, "the scope's members", fmt.Sprint(scope.OrgIDs, scope.UserIDs),
		fmt.Sprintf("[%s] [%s]", named(p, p.sim.Organizations, "globex").ID, named(p, p.sim.Users, "servicedesk").ID))
	p.planIsEmpty()
}

// testdata/onboarding/0.1.0 is the example as that release had it, and may never be edited.
func TestTheReleasedExampleMovesToTheModule(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), "")
	must(t, os.Remove(filepath.Join(p.Dir, "main.tf")))
	must(t, os.CopyFS(p.Dir, os.DirFS("testdata/onboarding/0.1.0")))
	p.edit("customers.yaml", "  sites: [office]\n", `  sites: [office]
  departments:
    R/D: { staff: { Front Desk: {} } }
    Sales: { staff: { Front Desk: {} } }
`)
	p.run("get")
	p.apply()

	source, err := filepath.Abs(repository)
	must(t, err)
	p.Env["provider"] = source
	p.changesOnly(func() {
		// As the README says, for two people of one name.
		p.edit("customers.yaml", "Sales: { staff: { Front Desk: {} } }", "Sales: { staff: { Sales/Front Desk: { name: Front Desk } } }")
		p.shell(shellBlock(t, "modules/customer/README.md", "moved-from-0.1.tftpl")).says("has moved to", "0 to destroy")
		p.sim.ResetRequests()
		p.apply().says(" 0 destroyed")
	})
	equal(t, "deletes", p.sim.Count(http.MethodDelete, "/"), 0)
	must(t, os.Remove(filepath.Join(p.Dir, "moved.tf")))
	p.planIsEmpty()
}

func TestAReplacedScopeKeepsTheCustomersThatShareIt(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.fromExample("onboarding")
	must(t, p.Write("shared.tf", scopeBlock("everyone", "everyone")))
	p.apply()
	p.edit("customers.yaml", "  tier: Gold\n", "  tier: Gold\n  shared_scopes: [everyone]\n")
	p.apply()
	p.changesOnly(func() {
		p.applyFails("-replace=vsa_scope.everyone").says(`replaces scope "everyone" and leaves members behind`, "put that resource's id in scope_ids")
	})

	// As the README says.
	p.edit("main.tf", "= local.scope_ids", "= merge(local.scope_ids, { (lower(vsa_scope.everyone.name)) = vsa_scope.everyone.id })")
	p.edit("shared.tf", `= "everyone"`, `= "All"`)
	p.edit("customers.yaml", "[everyone]", "[All]")
	p.apply()
	p.apply("-replace=vsa_scope.everyone")
	equal(t, "what the new scope shows", fmt.Sprint(named(p, p.sim.Scopes, "All").OrgIDs), "["+named(p, p.sim.Organizations, "acme").ID+"]")
	p.planIsEmpty()
}

func TestANewCustomerKeyWithoutAMovedBlockIsCaught(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	p.fromExample("onboarding")
	p.apply()
	p.edit("customers.yaml", "globex:\n", "gbx:\n")
	p.savePlan(0)
	p.review(gateHit, "--fail-on", "missing-moved").says(`from = module.customer["globex"]`)
	p.edit("customers.yaml", "gbx:\n", "gbx:\n  ref: globex\n")
	p.refused().says("moved block")
}

func TestAnImportedCustomerKeepsWhatTheModuleHasNoSettingFor(t *testing.T) {
	onboardingBothWays(t, func(t *testing.T, p *project) {
		t.Helper()
		p.api("PUT", "/system/machinegroups/@harborlight.root", `{"MachineGroupName":"hq"}`)
		before := named(p, p.sim.Organizations, "harborlight")
		must(t, p.Write("customers.yaml", "clinic: { ref: harborlight, name: Harborlight Clinic }\n"))
		must(t, p.Write("imports.tf", importBlock(`module.customer["clinic"].vsa_organization.this`, "harborlight")))
		p.apply().says("custom_fields, and the configuration leaves them out")
		after := named(p, p.sim.Organizations, "harborlight")
		named(p, p.sim.Agents, "dc01.servers.hq.harborlight")
		equal(t, "name", after.Name, "Harborlight Clinic")
		equal(t, "website and contact", fmt.Sprint(after.Website, after.Contact), fmt.Sprint(before.Website, before.Contact))
		p.planIsEmpty()
	})
}
