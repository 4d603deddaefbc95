package consequence

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// describeScopes speaks of the scopes themselves. describeMembers says who gains and loses them.
func describeScopes(_ context.Context, _ *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	const consoleMembers = "The organizations and groups that the console added to it, which VSA does not list, are not carried over."
	for _, c := range changes {
		switch remade, possible := isRemade(c); {
		case remade && c.Updates && altersNothing(c):
			p.Say(c, effect.ObjectsDeleted, "An apply that failed has left the scope that %s replaces. That one is deleted, and its users are carried over.", c.Object).Possible = true
		case remade && c.Updates:
			p.Say(c, effect.ObjectsDeleted, "%s %s deleted and made anew, since VSA can neither rename a scope nor take a member out. %s",
				c.Before.Label(), effect.Verb(possible, "is", "may be"), consoleMembers).Possible = possible
			fallthrough
		case c.Updates:
			p.DescribeHarmless(c)
		case remade:
			p.Describe(c, effect.ObjectsDeleted, consoleMembers)
		default:
			p.Describe(c, effect.ObjectsDeleted, "")
		}
	}
}

func altersNothing(c *effect.Change) bool {
	differing, unknown := c.Altered()
	return len(differing)+len(unknown) == 0
}

// isRemade reports whether a new scope takes the place of the old one. An update that may do so leaves the id unknown.
func isRemade(c *effect.Change) (remade, possible bool) {
	if c == nil || !c.Updates || !c.After.Get("id").Unknown() {
		return c != nil && c.Deletes && c.Creates, false
	}
	if name := c.After.Get("name"); name.Known() && !rest.SameName(name.Text(), c.Before.Get("name").Text()) {
		return true, false
	}
	for _, argument := range []string{"organization_ids", "machine_group_ids", "user_ids"} {
		after := c.After.Get(argument)
		// One that is deleted first has left the scope by then.
		dropped := func(o *effect.Object) bool {
			return !o.Deleted() && !slices.Contains(c.After.Refs(argument), o) && !o.Missing()
		}
		if after.Known() && !after.Null() && slices.ContainsFunc(c.Before.Refs(argument), dropped) {
			return true, false
		}
	}
	return true, true
}

// describeMembers says who gains and who loses what. Users, scopes and members give the same access in different ways,
// so all of it is worked out together.
func describeMembers(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	for _, c := range changes {
		if c.Imports || c.Forgets {
			p.DescribeHarmless(c)
		}
	}
	describeAccess(p, &holderIndex{ctx: ctx, api: api, plan: p})
}

// memberOf returns the user, organization or group of a vsa_scope_member.
func memberOf(s effect.Side) *effect.Object {
	for _, argument := range []string{"user_id", "organization_id", "machine_group_id"} {
		if member := s.Ref(argument); member != nil {
			return member
		}
	}
	return nil
}

// scopesShow is effect.Traits.Shows for scopes.
func scopesShow(p *effect.Plan) map[*effect.Object][]*effect.Object {
	shows := map[*effect.Object][]*effect.Object{}
	for _, c := range p.All("scope") {
		for _, s := range []effect.Side{c.Before, c.After} {
			shows[c.Object] = slices.Concat(shows[c.Object], s.Refs("organization_ids"), s.Refs("machine_group_ids"))
		}
	}
	for _, c := range p.All("scope_member") {
		for _, each := range slices.Concat(memberHoldings(c.Before), memberHoldings(c.After)) {
			if each.holder.Type == "scope" {
				shows[each.holder] = append(shows[each.holder], each.held)
			}
		}
	}
	return shows
}
