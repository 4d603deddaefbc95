package consequence

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// describeUsers speaks of the users themselves, and of whether they can sign in.
func describeUsers(_ context.Context, _ *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	for _, c := range changes {
		p.Describe(c, effect.ObjectsDeleted, "")
		describeSignIn(p, c)
	}
}

// isUserDrift is effect.Traits.IsDrift for a user.
func isUserDrift(p *effect.Plan, drift *effect.Change, attribute string) bool {
	return attribute != "scope_ids" || drift.Sets(attribute) || hasScopeFromNoResource(p, drift)
}

// hasScopeFromNoResource tells a console's gift from the last apply's: a user's state shows both only at the next refresh.
// A managed scope that comes as another goes is taken for that one's successor.
func hasScopeFromNoResource(p *effect.Plan, user *effect.Change) bool {
	was, is := user.Before.Refs("scope_ids"), user.After.Refs("scope_ids")
	lostOne := slices.ContainsFunc(was, func(scope *effect.Object) bool { return !slices.Contains(is, scope) })
	given := map[*effect.Object]bool{}
	for _, member := range p.Referring("scope_member", "user_id", user.Object) {
		given[member.Change.Before.Ref("scope_id")] = true
	}
	for _, scope := range p.Referring("scope", "user_ids", user.Object) {
		given[scope] = true
	}
	return slices.ContainsFunc(is, func(scope *effect.Object) bool {
		return !slices.Contains(was, scope) && !given[scope] && (scope.Change == nil || !lostOne)
	})
}

func describeSignIn(p *effect.Plan, c *effect.Change) {
	if c.Before.Null() || c.After.Null() {
		return
	}
	switch was, is := c.Before.Get("enabled"), c.After.Get("enabled"); {
	case is.Unknown() && !c.Sets("enabled"):
	case !was.Is(false) && (is.Is(false) || is.Unknown()):
		p.Say(c, effect.AccessLost, "%s %s disabled.", c.Object, effect.Verb(is.Unknown(), "is", "may be")).Possible = is.Unknown()
	case was.Is(false) && (is.Is(true) || is.Unknown()):
		p.Say(c, effect.AccessGained, "%s %s enabled.", c.Object, effect.Verb(is.Unknown(), "is", "may be")).Possible = is.Unknown()
	}
}

// describeRoles speaks of the rights that go with a role, and of the users who keep it from going.
func describeRoles(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	users := &holderIndex{ctx: ctx, api: api, plan: p}
	for _, c := range changes {
		if p.Describe(c, effect.ObjectsDeleted, "The rights that the console gave it go with it."); c.Deletes {
			checkRoleIsFree(p, c, users.of(c.Object, effect.WillFail))
		}
	}
}

// checkRoleIsFree speaks of the users who will still have a role when its delete comes, which VSA then refuses.
func checkRoleIsFree(p *effect.Plan, role *effect.Change, users []*effect.Object) {
	users = slices.DeleteFunc(users, func(user *effect.Object) bool {
		c := user.Change
		return c != nil && (c.Deletes || c.Updates && !c.WaitsFor(role) && !c.After.Get("role_ids").Equal(c.Before.Get("role_ids")))
	})
	if len(users) > 0 {
		p.Say(role, effect.WillFail, "The apply will stop at %s: VSA keeps a role that has users, and Terraform deletes a role before it updates them. "+
			"Take two applies: first keep the role and take it from these users, then remove it:", role.Before.Label()).Items = users
	}
}
