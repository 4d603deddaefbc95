package access

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// owner is one of the three ways in which a configuration gives a user a scope.
type owner string

const (
	byUser   owner = "scope_ids of vsa_user"
	byScope  owner = "user_ids of vsa_scope"
	byMember owner = "a vsa_scope_member"
	// byRemoval only takes.
	byRemoval owner = "the destroy of a vsa_scope_member"
)

// owners sets side by side what one plan says of users' scopes. Whichever resource is planned second reports a clash.
type owners struct {
	mu sync.Mutex
	// grants and lists are by the user or the scope that they concern.
	grants map[engine.Object][]grant
	// lists are whole: what they leave out, they take away.
	lists map[engine.Object][]rest.ID
	taken map[membership]bool
}

type grant struct {
	membership
	by owner
}

// clash is a membership that two owners speak of.
type clash struct {
	grant
	other owner
	// agreed is set if the other gives it too.
	agreed bool
}

type clashes []clash

func newOwners() owners {
	return owners{grants: map[engine.Object][]grant{}, lists: map[engine.Object][]rest.ID{}, taken: map[membership]bool{}}
}

// give records one membership. An end that is yet to be created has no id, and so is in no list that is known.
func (o *owners) give(by owner, m membership) (found clashes) {
	o.mu.Lock()
	defer o.mu.Unlock()
	mine, user, scope := grant{m, by}, userKind.object(m.member), scopeObject(m.scope)
	if scopes, whole := o.lists[user]; whole && by != byUser && !slices.Contains(scopes, m.scope) {
		found = append(found, clash{grant: mine, other: byUser})
	}
	if users, whole := o.lists[scope]; whole && by != byScope && !slices.Contains(users, m.member) {
		found = append(found, clash{grant: mine, other: byScope})
	}
	// The engine's guards judge two members.
	if o.taken[m] && by != byMember {
		found = append(found, clash{grant: mine, other: byRemoval})
	}
	for _, other := range o.grants[scope] {
		// A scope may list the users of its members, to shut out everyone else.
		if other.membership == m && (other.by == byUser) != (by == byUser) && m.scope != "" && m.member != "" {
			found = append(found, clash{grant: mine, other: other.by, agreed: true})
		}
	}
	o.grants[user], o.grants[scope] = append(o.grants[user], mine), append(o.grants[scope], mine)
	return found
}

// take records the destroy of a member.
func (o *owners) take(m membership) (found clashes) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.taken[m] = true
	for _, other := range o.grants[scopeObject(m.scope)] {
		if other.membership == m && other.by != byMember {
			found = append(found, clash{grant: other, other: byRemoval})
		}
	}
	return found
}

// list records a user's scope_ids or a scope's user_ids.
func (o *owners) list(by owner, id rest.ID, set types.Set) (found clashes) {
	ids, object := engine.IDsOf(set), scopeObject(id)
	for _, other := range ids {
		m := membership{scope: id, kind: userKind, member: other}
		if by == byUser {
			m.scope, m.member = other, id
		}
		found = append(found, o.give(by, m)...)
	}
	if id == "" || set.IsNull() || set.IsUnknown() || slices.ContainsFunc(set.Elements(), attr.Value.IsUnknown) {
		return found
	}
	otherEnd := func(g grant) rest.ID { return g.member }
	if by == byUser {
		object, otherEnd = userKind.object(id), func(g grant) rest.ID { return g.scope }
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.lists[object] = ids
	for _, other := range o.grants[object] {
		if other.by != by && !slices.Contains(ids, otherEnd(other)) {
			found = append(found, clash{grant: other, other: by})
		}
	}
	return found
}

// withholds reports whether a user's scope_ids leave a scope out.
func (o *owners) withholds(user, scope rest.ID) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	scopes, whole := o.lists[userKind.object(user)]
	return whole && !slices.Contains(scopes, scope)
}

// report refuses owners that would undo each other, and warns of those that agree for now.
func (all clashes) report(ctx context.Context, call vsa.Call) {
	const oneOwner = "Give it one owner. Removing scope_ids or user_ids takes nothing away, and needs no ignore_changes. " +
		"To let go of a vsa_scope_member, use a removed block that sets destroy = false."
	for _, c := range all {
		if c.agreed && call.Run.Applying() {
			continue
		}
		user, scope := c.labels(ctx, call.API)
		if summary := fmt.Sprintf("Two resources manage one user's scope: %s in %s", user, scope); c.agreed {
			call.Diags.AddWarning(summary, fmt.Sprintf("Both %s and %s give %s to %s. They agree now, but not once either changes. %s", c.by, c.other, scope, user, oneOwner))
		} else {
			call.Diags.AddError(summary, fmt.Sprintf("They would undo each other: %s gives %s to %s, and %s takes it away. %s", c.by, scope, user, c.other, oneOwner))
		}
	}
}
