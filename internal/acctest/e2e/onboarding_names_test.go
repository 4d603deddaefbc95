package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func startOnboarding(t *testing.T) *project {
	t.Helper()
	p := start(t, vsasim.AllSwitches(), "")
	p.fromExample("onboarding")
	return p
}

func TestADeletedSharedScopeStopsNoPlan(t *testing.T) {
	p := startOnboarding(t)
	p.api(http.MethodPost, "/system/scopes", `{"ScopeName": "night"}`)
	p.api(http.MethodPost, "/system/scopes", `{"ScopeName": "day"}`)
	must(t, p.Write("customers.yaml", "acme: { name: Acme, shared_scopes: [night, day] }\n"))
	p.apply()

	p.api(http.MethodDelete, "/system/scopes/@night", "")
	p.changesOnly(func() { p.apply().says(`VSA has no shared scope "night"`).lacks("may stay") })
	p.edit("customers.yaml", "night, ", "")
	p.apply()

	p.edit("customers.yaml", "[day]", "[]")
	p.applyFails().says(`cannot take organization "acme" out of scope "day"`)
}

func TestAReusedNameTakesNothingFromItsFirstHolder(t *testing.T) {
	p := startOnboarding(t)
	p.apply()
	p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.Name = "helpdesk" })
	p.api(http.MethodPost, "/system/users", `{"AdminName": "servicedesk", "AdminPassword": "first-password", "AdminRoleIds": [4]}`)
	spare := named(p, p.sim.Agents, "spare01.root.unnamed")
	p.sim.Agents.Edit(spare.ID, func(a *vsasim.Agent) { a.ComputerName = "OLD" })
	p.sim.Agents.Edit(p.sim.AddAgents(spare.MachineGroupID, 1)[0], func(a *vsasim.Agent) { a.ComputerName = "SPARE01" })

	p.changesOnly(func() {
		p.apply().says("0 added, 0 changed, 0 destroyed",
			`Customers acme, globex: The technician "servicedesk" is now called "helpdesk"`, `Another technician is now called "servicedesk"`,
			`The machine "spare01.root.unnamed" is now called "old.root.unnamed"`).lacks("got its agent after")
	})
	p.accessIs("acme: acme helpdesk", "globex: globex helpdesk nightshift", "harborlight: harborlight helpdesk nightshift")

	// The README's steps for giving the scope to the name's new holder too.
	p.edit("customers.yaml", "[servicedesk]", "[helpdesk]")
	must(t, p.Write("moved.tf", movedInAcme("vsa_scope_member.technician", "servicedesk", "helpdesk")))
	p.apply()
	p.edit("customers.yaml", "[helpdesk]", "[helpdesk, servicedesk]")
	must(t, p.Write("moved.tf", ""))
	p.apply()
	p.accessIs("acme: acme helpdesk servicedesk", "globex: globex helpdesk nightshift", "harborlight: harborlight helpdesk nightshift")
}

func movedInAcme(resource, from, to string) string {
	return fmt.Sprintf("moved {\n from = %[1]s[%[2]q]\n to = %[1]s[%[3]q]\n}\n", `module.customer["acme"].`+resource, from, to)
}

func TestANewKeyDoesWhatTheModulesReadmeSays(t *testing.T) {
	p := startOnboarding(t)
	p.apply()
	original := p.read("customers.yaml")
	for _, edit := range [][]string{
		{"Operations:", "Ops:\n      name: Operations"}, {"Shift Desk: {", "desk: { name: Shift Desk,"}, {"plant: {", "factory: {"},
	} {
		must(t, p.Write("customers.yaml", original))
		p.edit("customers.yaml", edit...)
		p.exits(1, "plan").says("add a moved block")
	}
	group := movedInAcme("vsa_machine_group.site", "plant", "factory")
	must(t, p.Write("moved.tf", group))
	p.run("plan").says(`vsa_agent_package.site["plant"] will be destroyed`)
	must(t, p.Write("moved.tf", group+movedInAcme("vsa_agent_package.site", "plant", "factory")))
	p.changesOnly(func() { p.apply() })
}

func TestAMachinesEntryFollowsItsEditedName(t *testing.T) {
	p := startOnboarding(t)
	p.apply()
	spare := named(p, p.sim.Agents, "spare01.root.unnamed").ID
	press := p.sim.AddAgents(named(p, p.sim.MachineGroups, "acme.root.plant").ID, 1)[0]
	hasValue := func(agent string) bool { return observe(p.sim).has(valueFact, agent, "Cost Centre", "4100") }

	p.edit("customers.yaml", "spare01.root.unnamed", "pc000001.plant.root.acme")
	p.apply().lacks("Customer acme:")
	equal(t, "the new machine has the value", hasValue(press), true)
	equal(t, "the old machine has the value", hasValue(spare), false)

	// The new name finds no agent until this apply has renamed the site.
	p.edit("customers.yaml", "{ name: plant }", "{ name: factory }", "pc000001.plant", "pc000001.factory")
	p.changesOnly(func() { p.apply() }, "has name plant")
	p.planIsEmpty().lacks("Customer acme:")

	p.api(http.MethodDelete, "/assetmgmt/agents/"+press+"/false", "")
	p.apply().says(`VSA has no machine "pc000001.factory.root.acme"`)
	equal(t, "the old machine has the value again", hasValue(spare), false)
	equal(t, "its schedules", len(p.sim.Schedules.Where(func(s vsasim.Schedule) bool { return s.AgentID == spare })), 0)
}

func TestALeaverFromAScopeThatAnotherCustomerSharesTakesTheStepsGiven(t *testing.T) {
	p := startOnboarding(t)
	p.edit("main.tf", "  customer = each.value\n", "  customer = each.value\n  exclusive_technicians = true\n")
	must(t, p.Write("customers.yaml", "acme: { name: Acme, technicians: [servicedesk, nightshift] }\nglobex: { name: Globex, shared_scopes: [acme] }\n"))
	p.apply()
	p.apply()
	showsGlobex := func() bool {
		return slices.Contains(named(p, p.sim.Scopes, "acme").OrgIDs, named(p, p.sim.Organizations, "globex").ID)
	}
	equal(t, "the first scope shows globex", showsGlobex(), true)

	p.edit("customers.yaml", ", nightshift", "")
	p.refused().says("remove those members in this apply")
	p.edit("customers.yaml", "shared_scopes: [acme]", "shared_scopes: []")
	p.apply()
	p.edit("customers.yaml", "shared_scopes: []", "shared_scopes: [acme]")
	p.apply()
	equal(t, "the new scope shows globex", showsGlobex(), true)
}

func TestATechniciansIDMayBeUnknownUntilTheApply(t *testing.T) {
	p := startOnboarding(t)
	p.apply()
	must(t, p.Write("user.tf", resourceBlock("terraform_data.user", "input = "+p.userID("nightshift"))))
	p.edit("main.tf", "= local.user_ids", "= merge(local.user_ids, { newcomer = terraform_data.user.output })")
	p.edit("customers.yaml", "[servicedesk]", "[servicedesk, newcomer]")
	p.changesOnly(func() { p.apply().says(" 0 destroyed") })
	p.accessIs("acme: acme nightshift servicedesk", "globex: globex nightshift servicedesk", seededAccess)
}

func TestAParentIsNotStrippedWhileItsChildStays(t *testing.T) {
	p := startOnboarding(t)
	const parent, child = "hold: { name: Holding, sites: [hq] }\n", "kid: { name: Kid, parent: hold }\n"
	for _, customers := range []string{parent, parent + child} {
		must(t, p.Write("customers.yaml", customers))
		p.apply()
	}
	must(t, p.Write("customers.yaml", child))
	p.refused().says(`destroys the parent of organization "hold.kid"`)
	must(t, p.Write("customers.yaml", "{}\n"))
	p.apply()
	equal(t, "the parent is there", p.hasOrganization("hold"), false)
}

func TestTwoAgentsOfOneNameHoldUpNoCustomer(t *testing.T) {
	p := startOnboarding(t)
	p.apply()
	listed := named(p, p.sim.Agents, "spare01.root.unnamed")
	p.sim.Agents.Add(vsasim.Agent{MachineGroupID: listed.MachineGroupID, ComputerName: listed.ComputerName})
	equal(t, "agents of that name", len(p.sim.Agents.Where(func(a vsasim.Agent) bool { return a.Name == listed.Name })), 2)
	p.settles().says("spare01.root.unnamed, id " + listed.ID)
}
