package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestWhatAUserLeavesUnsetIsUnmanaged(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		technician := p.roleID("technician")
		night := p.seededUser("nightshift", technician)
		p.configure(night + p.seededUser("servicedesk", technician, "scope_ids = ["+p.scopeID("harborlight")+"]") + p.newUser("fresh"))
		p.apply().says("2 imported, 1 added, 0 changed")
		equal(t, "a new user is disabled", named(p, p.sim.Users, "fresh").Disabled, false)

		// Each is also updated, which must send neither the scopes nor enabled.
		_, err := p.sim.API("PUT", "/system/users/@fresh/disable", "")
		must(t, err)
		p.giveInConsole("harborlight", "fresh")
		desk := p.seededUser("servicedesk", technician)
		for _, name := range []string{"nightshift", "servicedesk", "fresh"} {
			p.sim.Users.Edit(named(p, p.sim.Users, name).ID, func(u *vsasim.User) { u.LastName = "Other" })
		}
		p.configure(night + desk + p.newUser("fresh"))
		p.apply().says("3 changed")
		p.accessIs("harborlight: fresh harborlight nightshift servicedesk")
		equal(t, "still disabled", named(p, p.sim.Users, "fresh").Disabled && named(p, p.sim.Users, "nightshift").Disabled, true)

		p.configure(night + desk + p.newUser("fresh", "scope_ids = []"))
		if p.sim.Switches().UserPutMergesLists {
			p.applyFails().says(`the user still has scope "harborlight"`, "in the console")
			return
		}
		p.apply()
		p.accessIs(seededAccess)
		p.planIsEmpty()
	})
}

func TestAUserIsEnabledLast(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		lesser := p.seededUser("nightshift", p.roleID("auditor"), "enabled = true")
		p.configure(lesser)
		// A server that merges the roles fails by itself.
		if !p.sim.Switches().UserPutMergesLists {
			p.sim.Deny("PUT", "/system/users/*$")
		}
		p.applyFails()
		equal(t, "disabled", named(p, p.sim.Users, "nightshift").Disabled, true)

		p.sim.ClearFaults()
		p.sim.SetSwitches(vsasim.Switches{})
		p.apply()
		after := named(p, p.sim.Users, "nightshift")
		equal(t, "disabled, and the roles", fmt.Sprint(after.Disabled, after.RoleIDs), fmt.Sprint(false, []string{named(p, p.sim.Roles, "auditor").ID}))
	})
}

func TestADisableThatDoesNotShowIsReported(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		p.sim.Inject(vsasim.Fault{Method: "PUT", Path: "/system/users/*/disable", Status: http.StatusOK, Body: `{"ResponseCode":0,"Status":"OK","Error":"None"}`})
		p.configure(p.seededUser("servicedesk", p.roleID("technician"), "enabled = false"))
		p.apply().says(`could not confirm that user "servicedesk" is disabled`)
	})
}

func TestAPlanDoesNotLockOutOrDeleteBuiltIns(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		master, account := p.roleID("Master"), func(roles string, arguments ...string) string {
			return p.seededUser(vsasim.Username, roles, arguments...)
		}
		builtIns := importBlock("vsa_role.system", "System") + resourceBlock("vsa_role.system", `name = "System"`, `role_type_ids = ["4"]`) +
			importBlock("vsa_scope.master", "Master") + scopeBlock("master", "Master") +
			importBlock("vsa_organization.own", "myOrg") + resourceBlock("vsa_organization.own", `ref = "myOrg"`, fmt.Sprintf("name = %q", named(p, p.sim.Organizations, "myOrg").Name))
		member := importBlock("vsa_scope_member.own", "Master/user/terraform") + memberBlock("own", p.scopeID("Master"), "user_id = "+p.userID(vsasim.Username))
		p.configure(account(master) + builtIns + member)
		p.apply()
		writes := p.sim.Count("PUT", "") + p.sim.Count("DELETE", "")

		for loss, config := range map[string]string{
			"take a role from": account(p.roleID("auditor")), "take a scope from": account(master, "scope_ids = []"), "disable": account(master, "enabled = false"),
		} {
			p.configure(config + builtIns + member)
			p.applyFails().says("would lock the provider out", loss+` "terraform"`, "removed block")
		}
		p.configure("")
		p.applyFails().says(`delete "terraform"`, `take scope "Master" from "terraform"`,
			`built-in role "System"`, `built-in scope "Master"`, `built-in organization "my`, "removed block")
		p.configure(account(master) + builtIns + member)
		p.applyFails("-replace=vsa_role.system").says(`built-in role "System"`)
		equal(t, "writes", p.sim.Count("PUT", "")+p.sim.Count("DELETE", ""), writes)
	})
}

func TestRemovingARoleWhileTakingItGivesStepsThatWork(t *testing.T) {
	onBothServers(t, func(t *testing.T, p *project) {
		t.Helper()
		role, technician := resourceBlock("vsa_role.extra", `name = "extra"`, `role_type_ids = ["4"]`), p.roleID("technician")
		p.configure(role + p.seededUser("servicedesk", technician+", vsa_role.extra.id"))
		p.apply()
		without := p.seededUser("servicedesk", technician)
		p.configure(without)
		p.applyFails().says(`held by "servicedesk"`, "first put the role back", "then remove the role")

		if p.sim.Switches().UserPutMergesLists {
			p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.RoleIDs = u.RoleIDs[:1] })
		}
		p.configure(role + without)
		p.apply()
		p.configure(without)
		p.apply()
		_, stands := p.sim.Roles.Named("extra")
		equal(t, "the role stands", stands, false)
	})
}

func TestAServerThatWantsStaffForANewUserIsExplained(t *testing.T) {
	p := start(t, vsasim.Switches{UserCreateNeedsStaff: true, Hardened: true, HardenedAllowsUserCreate: true}, "")
	p.configure(p.newUser("fresh"))
	p.applyFails().says("need scope_ids, default_staff_organization_id and default_staff_department_id")

	support := named(p, p.sim.Departments, "myOrg.support")
	p.configure(p.newUser("fresh", "scope_ids = ["+p.scopeID("harborlight")+"]",
		fmt.Sprintf("default_staff_organization_id = %q\ndefault_staff_department_id = %q", support.OrgID, support.ID)))
	p.apply()
	p.accessIs("harborlight: fresh harborlight nightshift servicedesk")
}

func TestALeaverIsDisabledEvenIfVSAKeepsTheScope(t *testing.T) {
	p := start(t, vsasim.Switches{UserPutMergesLists: true}, "")
	member := func(count string) string {
		return memberBlock("ann", p.scopeID("harborlight"), "count = "+count, "user_id = vsa_user.ann.id")
	}
	p.configure(p.newUser("ann") + member("1"))
	p.apply()
	p.configure(p.newUser("ann") + member("0"))
	p.applyFails().says("still has scope", "If this edit also disables the user, that has not been done")
	p.configure(p.newUser("ann", "enabled = false") + member("0"))
	p.applyFails().says("still has scope", "has been disabled all the same")
	equal(t, "disabled", named(p, p.sim.Users, "ann").Disabled, true)
}

func TestAReplacementDoesNotEnableAUserUnasked(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.newUser("ann"))
	p.apply()
	p.apply("-replace=vsa_user.ann")
	p.run("plan", "-replace=vsa_user.ann", "-out=saved")
	p.api("PUT", "/system/users/@ann/disable", "")
	p.writesNothing(func() {
		p.exits(1, "apply", "saved").says("Set enabled to false or to true")
		p.applyFails("-replace=vsa_user.ann", "-refresh=false").says("Set enabled to false or to true")
	})
	p.refused("-replace=vsa_user.ann").says("would enable it")
	p.configure(p.newUser("ann", "enabled = false"))
	p.apply("-replace=vsa_user.ann").says("1 destroyed")
	equal(t, "disabled", named(p, p.sim.Users, "ann").Disabled, true)
}
