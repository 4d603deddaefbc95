package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// onBothServers runs a test with every switch off, and with all that can be on together.
func onBothServers(t *testing.T, test func(*testing.T, *project)) {
	t.Helper()
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) { test(t, start(t, switches, "")) })
	}
}

func resourceBlock(address string, arguments ...string) string {
	resourceType, name, _ := strings.Cut(address, ".")
	return fmt.Sprintf("\nresource %q %q {\n%s\n}\n", resourceType, name, strings.Join(arguments, "\n"))
}

func importBlock(address, id string) string {
	return fmt.Sprintf("\nimport {\nto = %s\nid = %q\n}\n", address, id)
}

func scopeBlock(label, name string, arguments ...string) string {
	return resourceBlock("vsa_scope."+label, append(arguments, fmt.Sprintf("name = %q", name))...)
}

func memberBlock(label, scopeID string, arguments ...string) string {
	return resourceBlock("vsa_scope_member."+label, append(arguments, "scope_id = "+scopeID)...)
}

// userID, roleID and scopeID return an id as a configuration writes it.
func (p *project) userID(name string) string  { return `"` + named(p, p.sim.Users, name).ID + `"` }
func (p *project) roleID(name string) string  { return `"` + named(p, p.sim.Roles, name).ID + `"` }
func (p *project) scopeID(name string) string { return `"` + named(p, p.sim.Scopes, name).ID + `"` }

// seededUser imports a user that the simulator has, with the given roles.
func (p *project) seededUser(name, roles string, arguments ...string) string {
	u := named(p, p.sim.Users, name)
	return importBlock("vsa_user."+name, name) + resourceBlock("vsa_user."+name, append(arguments,
		fmt.Sprintf("name = %q\nfirst_name = %q\nlast_name = %q\nemail = %q\nrole_ids = [%s]", u.Name, u.FirstName, u.LastName, u.Email, roles))...)
}

func (p *project) newUser(name string, arguments ...string) string {
	return resourceBlock("vsa_user."+name, append(arguments, fmt.Sprintf("name = %q\nrole_ids = [%s]", name, p.roleID("auditor")),
		"first_name = \"New\"\nlast_name = \"User\"\nemail = \"new@example.com\"\npassword_wo = \"a-first-Password-1\"")...)
}

// giveInConsole gives users a scope, as another administrator would.
func (p *project) giveInConsole(scope string, users ...string) {
	p.t.Helper()
	for _, user := range users {
		_, err := p.sim.API("PUT", "/system/scopes/@"+scope+"/users/@"+user, "")
		must(p.t, err)
	}
}

// accessIs compares every scope but Master, each written as "name: its organizations and users", with what the simulator holds.
func (p *project) accessIs(want ...string) {
	p.t.Helper()
	var got []string
	for _, scope := range p.sim.Scopes.Where(func(s vsasim.Scope) bool { return !s.BuiltIn }) {
		var members []string
		for _, org := range p.sim.Organizations.Where(func(o vsasim.Organization) bool { return slices.Contains(scope.OrgIDs, o.ID) }) {
			members = append(members, org.Ref)
		}
		for _, user := range p.sim.Users.Where(func(u vsasim.User) bool { return slices.Contains(u.ScopeIDs, scope.ID) }) {
			members = append(members, user.Name)
		}
		slices.Sort(members)
		got = append(got, strings.TrimSpace(scope.Name+": "+strings.Join(members, " ")))
	}
	slices.Sort(got)
	slices.Sort(want)
	equal(p.t, "access", strings.Join(got, "; "), strings.Join(want, "; "))
}

const createFirst = "lifecycle { create_before_destroy = true }"

const seededAccess = "harborlight: harborlight nightshift servicedesk"
