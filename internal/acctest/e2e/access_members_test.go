package e2e

import (
	"fmt"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const sharedScopeID = "vsa_scope.shared.id"

func joins(org string) string {
	return memberBlock(org, sharedScopeID, "organization_id = vsa_organization."+org+".id")
}

func TestCustomersJoinAndLeaveASharedScope(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		desk := "user_id = " + p.userID("servicedesk")
		staying := globex + joins("globex") + memberBlock("desk", sharedScopeID, desk)
		shared := scopeBlock("shared", "shared")
		p.configure(shared + staying + acme + joins("acme") + site + memberBlock("site", sharedScopeID, "machine_group_id = vsa_machine_group.site.id") +
			scopeBlock("own", "own") + memberBlock("own", "vsa_scope.own.id", desk))
		p.apply()
		p.giveInConsole("shared", "nightshift")
		p.accessIs(seededAccess, "own: servicedesk", "shared: acme globex nightshift servicedesk")
		equal(t, "groups", fmt.Sprint(named(p, p.sim.Scopes, "shared").MachineGroupIDs), "["+p.inState()["vsa_machine_group.site"].Attributes.ID+"]")

		id := p.scopeID("shared")
		p.configure(shared + staying + allowsLeftovers) // With their blocks deleted, a member may be planned before its scope.
		p.apply()
		equal(t, "the shared scope", p.scopeID("shared"), id)
		p.accessIs(seededAccess, "shared: globex nightshift servicedesk")

		p.configure(shared + globex + memberBlock("desk", sharedScopeID, desk))
		p.applyFails().says(`cannot take organization "globex" out of scope "shared"`, "terraform state rm")
		p.configure(shared + globex + joins("globex") + memberBlock("rekeyed", sharedScopeID, desk))
		p.applyFails().says("moved block")

		p.configure(scopeBlock("shared", "renamed") + staying)
		p.apply()
		p.accessIs(seededAccess, "renamed: globex nightshift servicedesk")
		p.planIsEmpty()
		p.destroy()
		p.accessIs(seededAccess)
	})
}

func TestAMemberSurvivesItsOwnReplacementAndTheConsole(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		org := memberBlock("org", "data.vsa_scope.it.id", "organization_id = data.vsa_organization.it.id")
		rest := `data "vsa_scope" "it" { name = "harborlight" }` + "\n" + `data "vsa_organization" "it" { ref = "harborlight" }` +
			memberBlock("desk", "data.vsa_scope.it.id", "user_id = "+p.userID("servicedesk")) +
			memberBlock("night", p.scopeID("harborlight"), "user_id = "+p.userID("nightshift"), createFirst)
		p.configure(rest + org + importBlock("vsa_scope_member.org", "harborlight/organization/harborlight") +
			importBlock("vsa_scope_member.desk", "harborlight/user/servicedesk"))
		p.apply().says("2 imported, 1 added, 0 changed")

		p.apply("-replace=vsa_scope_member.org", "-replace=vsa_scope_member.desk", "-replace=vsa_scope_member.night").lacks("may stay")
		p.accessIs(seededAccess)

		p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.ScopeIDs = nil })
		p.apply().says("1 added")
		p.accessIs(seededAccess)

		p.configure(rest)
		p.applyFails().says(`cannot take organization "harborlight" out of scope "harborlight"`)
	})
}

func TestMembersOfOneUserDoNotUndoEachOther(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	members := func(keys string) string {
		return resourceBlock("vsa_scope.it", `for_each = toset(["a", "b", "c", "d", "e", "f"])`, "name = each.key") +
			memberBlock("it", "vsa_scope.it[each.key].id", "for_each = toset(["+keys+"])", "user_id = "+p.userID("servicedesk"))
	}
	p.configure(members(`"a", "b", "c"`))
	p.apply()
	p.configure(members(`"d", "e", "f"`))
	p.apply()
	p.accessIs(seededAccess, "a:", "b:", "c:", "d: servicedesk", "e: servicedesk", "f: servicedesk")
}

func TestAScopeThatVSAKeepsOnAUserIsNotReportedGone(t *testing.T) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"merging": vsasim.AllSwitches(), "hardened": {Hardened: true}} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, "")
			members := func(users string) string {
				return scopeBlock("shared", "shared") + memberBlock("it", sharedScopeID, "for_each = toset(["+users+"])", "user_id = each.key")
			}
			p.configure(members(p.userID("servicedesk")))
			p.apply()
			p.giveInConsole("shared", "nightshift")
			p.configure(members(""))
			p.applyFails().says(`"servicedesk" still has scope "shared"`, "allow_leftover_access")
			p.apply("-replace=vsa_scope.shared")
			p.accessIs(seededAccess, "shared: nightshift")
		})
	}
}

func TestAMemberNeedsExactlyOneMemberAndAWholeImportID(t *testing.T) {
	p := start(t, vsasim.Switches{}, memberBlock("two", `"1"`, `user_id = "2"`, `organization_id = "3"`)+memberBlock("none", `"1"`))
	p.exits(1, "validate").says("2 attributes specified", "No attribute specified")
	p.configure(memberBlock("it", `"1"`, `user_id = "2"`) + importBlock("vsa_scope_member.it", "harborlight/servicedesk") +
		memberBlock("other", `"1"`, `user_id = "3"`) + importBlock("vsa_scope_member.other", "Master/user/servicedesk"))
	p.exits(1, "plan").says("SCOPE/user/USER", "Cannot import non-existent remote object")
}

func TestAMemberThatIsRemovedAroundAFailedReplacementLosesTheScope(t *testing.T) {
	t.Parallel()
	const both, one = `["@harborlight", "@pinecrest"]`, `["@harborlight"]`
	for name, c := range map[string]struct {
		switches            vsasim.Switches
		fault               vsasim.Fault
		name, shows, during string
		want                string
	}{
		"the old scope stays":      {fault: refusal("DELETE", "/system/scopes"), name: `"night"`, shows: both, during: "1", want: "night: harborlight nightshift pinecrest"},
		"its new name was unknown": {fault: refusal("DELETE", "/system/scopes"), name: "terraform_data.later.output", shows: both, during: "1", want: "night: harborlight nightshift pinecrest"},
		"the handover stays":       {fault: refusal("PUT", "/system/scopes/*/orgs"), name: `"day"`, shows: one, during: "1", want: "day: harborlight nightshift"},
		"VSA keeps the scope":      {switches: keepsScopes, fault: refusal("POST", "/system/scopes$"), name: `"night"`, shows: both, during: "0", want: "night: harborlight nightshift pinecrest"},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, c.switches, "")
			configure := func(round int, name, shows, members string) {
				p.configure(p.withSeededIDs(later(round, `"night"`) + resourceBlock("vsa_scope.it", "name = "+name, "organization_ids = "+shows) +
					memberBlock("it", "vsa_scope.it.id", "count = "+members, "user_id = "+p.userID("servicedesk"))))
			}
			configure(1, `"day"`, both, "1")
			p.apply()
			p.giveInConsole("day", "nightshift")
			configure(2, c.name, c.shows, c.during)
			p.sim.Inject(c.fault)
			p.applyFails()
			p.sim.ClearFaults()
			configure(2, c.name, c.shows, "0")
			p.apply()
			p.accessIs(seededAccess, c.want)
			p.planIsEmpty()
		})
	}
}
