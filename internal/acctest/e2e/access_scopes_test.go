package e2e

import (
	"net/http"
	"slices"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestAFailedReplacementOfAScopeCanBeTakenBack(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		p.configure(scopeBlock("it", "day"))
		p.apply()
		p.giveInConsole("day", "servicedesk", "nightshift")
		p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/scopes$", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.configure(scopeBlock("it", "night"))
		p.changesOnly(func() { p.applyFails() })
		p.sim.ClearFaults()
		p.configure(scopeBlock("it", "day"))
		p.apply()
		p.accessIs(seededAccess, "day: nightshift servicedesk")

		t.Log("a handover that is left beside the old scope gives nobody access later")
		p.sim.Inject(vsasim.Fault{Method: "DELETE", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.applyFails("-replace=vsa_scope.it").says("day-terraform-handover")
		p.sim.ClearFaults()
		day := named(p, p.sim.Scopes, "day").ID
		p.sim.Users.Edit(named(p, p.sim.Users, "nightshift").ID, func(u *vsasim.User) {
			u.ScopeIDs = slices.DeleteFunc(u.ScopeIDs, func(id string) bool { return id == day })
		})
		p.apply("-replace=vsa_scope.it")
		p.accessIs(seededAccess, "day: servicedesk")
	})
}

func TestAReplacedScopeKeepsItsUsers(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		shows := `organization_ids = ["` + named(p, p.sim.Organizations, "harborlight").ID + `"]`
		const members = ": harborlight nightshift servicedesk"
		p.configure(importBlock("vsa_scope.it", "harborlight") + scopeBlock("it", "harborlight"))
		p.apply()
		p.configure(scopeBlock("it", "clinic", shows))
		p.apply()
		p.accessIs("clinic" + members)

		// The old scope is deleted and the new one refused, so no state remembers the users.
		p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/scopes$", Skip: 1, Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.applyFails("-replace=vsa_scope.it")
		p.accessIs("clinic-terraform-handover: nightshift servicedesk")
		p.sim.ClearFaults()
		p.apply()
		p.accessIs("clinic" + members)

		before := p.scopeID("clinic")
		p.run("taint", "vsa_scope.it")
		p.apply()
		equal(t, "the tainted scope was replaced", p.scopeID("clinic") != before, true)
		p.accessIs("clinic" + members)

		p.configure(scopeBlock("it", "practice", shows, createFirst))
		p.apply()
		p.accessIs("practice" + members)
		p.planIsEmpty()
		p.destroy()
		p.accessIs()
	})
}

func TestAScopeIsNotDeletedBeforeItsUsersAreSafe(t *testing.T) {
	p := start(t, vsasim.Switches{ThinListRows: true, Hardened: true}, importBlock("vsa_scope.it", "harborlight")+scopeBlock("it", "harborlight"))
	p.apply()
	p.configure(scopeBlock("it", "clinic", p.withSeededIDs(`organization_ids = ["@harborlight"]`)))
	p.refused("-replace=vsa_scope.it").says(`"servicedesk", user "nightshift" would lose it`, "without -replace")
	p.sim.Deny("PUT", "/system/scopes/*/users")
	p.applyFails().says(`over user "servicedesk"`)
	p.accessIs(seededAccess, "clinic: harborlight")
	p.sim.ClearFaults()
	p.apply().says(`This plan finishes scope "clinic"`)
	p.accessIs("clinic: harborlight nightshift servicedesk")
	p.planIsEmpty()
}

func TestAScopeThatIsReplacedCreateFirstKeepsItsUsersUntilTheConsoleHasMovedThem(t *testing.T) {
	p := start(t, vsasim.Switches{}, scopeBlock("it", "day", createFirst))
	p.apply()
	p.giveInConsole("day", "servicedesk")
	p.run("taint", "vsa_scope.it")
	p.configure(scopeBlock("it", "night", createFirst))
	for range 2 {
		p.applyFails().says(`"servicedesk" would lose it`, "give them the new scope")
	}
	p.accessIs(seededAccess, "day: servicedesk", "night:")
	p.giveInConsole("night", "servicedesk")
	p.api("DELETE", "/system/scopes/@day", "")
	p.settles()
}

func TestAnImportedScopeShowsWhomItsListLeavesOut(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		imported, one := importBlock("vsa_scope.it", "harborlight"), "user_ids = ["+p.userID("servicedesk")+"]"
		p.configure(imported + scopeBlock("it", "harborlight", one))
		p.planHasChanges().says(`user_ids loses user "nightshift"`, "0 to destroy")
		if p.sim.Switches().UserPutMergesLists {
			p.applyFails().says(`"nightshift" still has the scope`, "set organization_ids")
			p.configure(scopeBlock("it", "harborlight", one, `organization_ids = ["`+named(p, p.sim.Organizations, "harborlight").ID+`"]`))
		}
		p.apply()
		p.accessIs("harborlight: harborlight servicedesk")
		p.planIsEmpty()

		p.configure(scopeBlock("it", "harborlight"))
		p.apply().says("0 destroyed")
		p.accessIs("harborlight: harborlight servicedesk")
	})
}

func TestAddingToAnUnknownSetNeverReplaces(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		scope := func(ids string) string { return scopeBlock("it", "it", "user_ids = "+ids) }
		desk := p.userID("servicedesk")
		p.configure(scope("[" + desk + "]"))
		p.apply()
		p.configure(scope("distinct(concat(["+desk+"], vsa_user.one[*].id))") + p.newUser("one", "count = 1"))
		p.apply().says("1 added, 1 changed, 0 destroyed").lacks("loses")
		p.accessIs(seededAccess, "it: one servicedesk")

		users := p.newUser("one", "count = 1") + p.newUser("two")
		p.configure(scope("distinct([vsa_user.one[0].id, vsa_user.two.id])") + users)
		p.apply().says(`This plan may replace scope "it"`)
		p.accessIs(seededAccess, "it: one two")

		p.configure(scope("[vsa_user.one[0].id, vsa_user.three.id]") + users + p.newUser("three"))
		p.apply()
		p.accessIs(seededAccess, "it: one three")
	})
}

func TestTwoOwnersOfAMembershipAreReported(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		harborlight, desk := p.scopeID("harborlight"), p.userID("servicedesk")
		listed := p.seededUser("servicedesk", p.roleID("technician"), "scope_ids = ["+harborlight+"]")
		nobody := scopeBlock("nobody", "nobody", "user_ids = []")
		p.configure(listed + nobody + memberBlock("twice", harborlight, "user_id = "+desk))
		p.apply().says("Two resources manage one user's scope", "They agree now")

		p.configure(listed + nobody + scopeBlock("new", "new", "user_ids = ["+desk+"]") + memberBlock("night", "vsa_scope.nobody.id", "user_id = "+p.userID("nightshift")))
		p.applyFails().says(
			`user_ids of vsa_scope gives a new scope to user "servicedesk", and scope_ids of vsa_user takes it away`,
			`a vsa_scope_member gives scope "nobody" to user "nightshift", and user_ids of vsa_scope takes it away`)
		p.configure(listed + nobody)
		p.applyFails().says("the destroy of a vsa_scope_member takes it away")
		p.accessIs(seededAccess, "nobody:")
	})
}

func TestARenameThatWasGivenUpGivesNobodyALaterScope(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		p.configure(scopeBlock("it", "day"))
		p.apply()
		p.giveInConsole("day", "servicedesk")
		p.sim.Inject(vsasim.Fault{Method: "DELETE", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.configure(scopeBlock("it", "night"))
		p.applyFails().says(`Deleting scope "day"`)
		p.sim.ClearFaults()
		p.configure(scopeBlock("it", "day"))
		p.apply()
		p.appendConfig(scopeBlock("other", "night"))
		p.apply()
		p.accessIs(seededAccess, "day: servicedesk", "night:")
	})
}

func TestARenameThatCreatesFirstFinishesAfterAFailedDelete(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		p.configure(scopeBlock("it", "day", createFirst))
		p.apply()
		p.giveInConsole("day", "servicedesk")
		p.sim.Inject(vsasim.Fault{Method: "DELETE", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.configure(scopeBlock("it", "night", createFirst))
		p.applyFails()
		p.sim.ClearFaults()
		p.apply()
		p.accessIs(seededAccess, "night: servicedesk")

		t.Log("and after a failed member, with an organization added")
		p.configure(scopeBlock("it", "night", createFirst, p.withSeededIDs(`organization_ids = ["@harborlight"]`)))
		p.apply()
		p.sim.Inject(vsasim.Fault{Method: "PUT", Path: "/system/scopes/*/orgs", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
		p.configure(scopeBlock("it", "late", createFirst, p.withSeededIDs(`organization_ids = ["@harborlight", "@pinecrest"]`)))
		p.applyFails()
		p.accessIs(seededAccess, "night: harborlight servicedesk", "late:")
		p.sim.ClearFaults()
		p.apply()
		p.accessIs(seededAccess, "late: harborlight pinecrest servicedesk")
	})
}

func TestAScopeOutlivesAMemberThatWasDeletedInTheConsole(t *testing.T) {
	appliedBothWays(t, resourceBlock("vsa_machine_group.lab", `organization_id = "@pinecrest"`, `name = "lab"`)+
		scopeBlock("it", "it", "machine_group_ids = [vsa_machine_group.lab.id]"), func(p *project) {
		p.api("PUT", "/system/scopes/@it/orgs/@harborlight", "")
		p.api("DELETE", "/system/machinegroups/"+p.idOf("vsa_machine_group.lab"), "")
		p.apply()
		p.accessIs(seededAccess, "it: harborlight")
		equal(p.t, "whether it shows the new group", slices.Contains(named(p, p.sim.Scopes, "it").MachineGroupIDs, p.idOf("vsa_machine_group.lab")), true)
		p.planIsEmpty()
	})
}

func TestAScopeIsNotDestroyedUnderAMemberThatStays(t *testing.T) {
	appliedBothWays(t, scopeBlock("it", "it"), func(p *project) {
		member := memberBlock("clinic", p.scopeID("it"), p.withSeededIDs(`organization_id = "@harborlight"`))
		p.appendConfig(member)
		p.apply()
		p.configure(member)
		p.refused().says(`destroys scope "it", which still has members`)
		p.configure("")
		p.apply()
		p.accessIs(seededAccess)
	})
}
