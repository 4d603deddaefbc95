//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// team is the service provider's own users, and a scope of its own. The configuration leaves to the console which
// scopes the users have, and whether they are enabled.
type team struct {
	*year
	users []*teamUser
	scope bookEntry
	// scopeUserIDs are those to whom the console gave the scope. They keep it when a rename replaces it.
	scopeUserIDs []string
}

const teamScopeAddress = "vsa_scope.team"

type teamUser struct {
	bookEntry
	roleID string
}

func init() {
	yearParts = append(yearParts, func(y *year) yearPart {
		t := &team{year: y, scope: bookEntry{name: "Team"}}
		t.hire()
		return t
	})
}

func (t *team) roleID(name string) string { return named(t.project, t.sim.Roles, name).ID }

func (t *team) hire() {
	name := t.newName("User")
	t.users = append(t.users, &teamUser{bookEntry{key: name, name: name}, t.roleID("technician")})
}

func (t *team) edits() []yearEdit {
	withUser := func(act func(*teamUser)) func() {
		return func() { withOne(t.year, t.users, (*teamUser).isApplied, act) }
	}
	return []yearEdit{
		{"a user joins", t.hire},
		{"a user leaves", withUser(func(user *teamUser) {
			remove(&t.users, user)
			remove(&t.scopeUserIDs, user.id)
			t.goesWith(user.id)
		})},
		{"rename a user", withUser(func(user *teamUser) { user.name = t.newName("Renamed") })},
		{"give a user another role", withUser(func(user *teamUser) {
			if !t.sim.Switches().UserPutMergesLists { // Such a server cannot take the old one away.
				user.roleID = t.roleID("auditor")
			}
		})},
		{"rename the team's scope", func() { t.scope = bookEntry{name: t.newName("Team")} }},
		{"console: disable a user", withUser(func(user *teamUser) {
			t.console(func() { t.api(http.MethodPut, "/system/users/"+user.id+"/disable", "") })
		})},
		{"console: give a user another scope", withUser(func(user *teamUser) {
			t.console(func() { t.api(http.MethodPut, "/system/scopes/@harborlight/users/"+user.id, "") })
		})},
		{"console: give a user the team's scope", withUser(func(user *teamUser) {
			if t.scope.isApplied() && !slices.Contains(t.scopeUserIDs, user.id) {
				t.api(http.MethodPut, "/system/scopes/"+t.scope.id+"/users/"+user.id, "")
				t.scopeUserIDs = append(t.scopeUserIDs, user.id)
			}
		})},
	}
}

func (t *team) configure() {
	var text strings.Builder
	fmt.Fprintf(&text, "resource \"vsa_scope\" \"team\" {\nname = %q\norganization_ids = [%q]\n}\n", t.scope.name, named(t.project, t.sim.Organizations, "myOrg").ID)
	for _, user := range t.users {
		fmt.Fprintf(&text, `resource "vsa_user" %q {
  name        = %q
  first_name  = "First"
  last_name   = "Last"
  email       = "%[1]s@example.com"
  role_ids    = [%[3]q]
  password_wo = %q
}
`, user.key, user.name, user.roleID, vsasim.Password)
	}
	t.writeWithUnknowns("team.tf", text.String())
}

func (t *team) applied() {
	if !t.scope.isApplied() {
		t.scope.id = named(t.project, t.sim.Scopes, t.scope.name).ID
	}
	for _, user := range t.users {
		if !user.isApplied() {
			user.id = named(t.project, t.sim.Users, user.name).ID
		}
	}
}

func (t *team) expect(f facts) {
	f.add(scopeFact, t.scope.id, t.scope.name)
	f.add(showsFact, t.scope.id, named(t.project, t.sim.Organizations, "myOrg").ID)
	for _, id := range t.scopeUserIDs {
		f.add(accessFact, id, t.scope.id)
	}
	for _, user := range t.users {
		f.add(userFact, user.id, user.name)
		f.add(roleFact, user.id, user.roleID)
	}
}
