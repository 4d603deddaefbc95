package consequence

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// holderIndex knows who has a scope or a role before the apply. VSA shows that only on the users.
type holderIndex struct {
	ctx  context.Context
	api  *vsaapi.Client
	plan *effect.Plan
	// live is nil until the users have been read.
	live    map[*effect.Object][]*effect.Object
	account *vsaapi.User

	handovers       []vsaapi.Scope
	handoversListed bool
}

// of returns the users whom VSA or the plan shows to have it. hides is what may be missing if VSA cannot be read.
func (h *holderIndex) of(held *effect.Object, hides ...effect.Kind) []*effect.Object {
	if held.ID == "" {
		return nil
	}
	if h.live != nil || h.plan.Read("Who has each scope and role now, beyond what the plan manages", hides, h.read) {
		return slices.Clone(h.live[held])
	}
	return h.plan.Referring("user", held.Type+"_ids", held)
}

func (h *holderIndex) read() error {
	users, err := h.api.Users().ListCached(h.ctx)
	// Somebody always has a scope, so a list that shows none leaves them out.
	thin := !slices.ContainsFunc(users, func(u vsaapi.User) bool { return len(u.ScopeIDs.Value) > 0 && len(u.RoleIDs.Value) > 0 })
	for i := 0; thin && err == nil && i < len(users); i++ {
		users[i], err = h.api.Users().Get(h.ctx, string(users[i].ID))
	}
	if err != nil {
		return err
	}
	h.live = map[*effect.Object][]*effect.Object{}
	for _, u := range users {
		user := h.plan.Object("user", string(u.ID)).Learn(effect.Found{Name: string(u.Name.Value)})
		for typeName, ids := range map[string][]rest.ID{"scope": u.ScopeIDs.Value, "role": u.RoleIDs.Value} {
			for _, id := range ids {
				held := h.plan.Object(typeName, string(id))
				h.live[held] = append(h.live[held], user)
			}
		}
	}
	return nil
}

// isOwnAccount reports whether the provider signs in as the user, or may.
func (h *holderIndex) isOwnAccount(user *effect.Object) bool {
	if h.account == nil {
		h.account = new(vsaapi.User)
		h.plan.Read("The account that the provider signs in as", nil, func() (err error) {
			*h.account, err = h.api.SignedInUser(h.ctx)
			return err
		})
	}
	return h.account.ID == "" || string(h.account.ID) == user.ID
}

// showsEverything reports whether a scope is the server's built-in one. Unread, each that has such a name counts.
func (h *holderIndex) showsEverything(scope *effect.Object) bool {
	named := vsaapi.Scope{Name: rest.Set(rest.Text(scope.Name()))}
	if !named.BuiltIn() || h.api == nil {
		return named.BuiltIn()
	}
	everything := false
	read := h.plan.Read("Which scope is the built-in one", nil, func() (err error) {
		everything, err = h.api.ShowsEverything(h.ctx, named)
		return err
	})
	return everything || !read
}

// waitingFor returns the users whom a failed apply has left in a handover for a scope of this name. An empty name may be any.
func (h *holderIndex) waitingFor(name string) (users []*effect.Object) {
	if !h.handoversListed {
		h.handoversListed = true
		h.plan.Read("The users whom a failed apply may have left waiting for a new scope", []effect.Kind{effect.AccessGained}, func() (err error) {
			h.handovers, err = h.api.Scopes().ListCached(h.ctx, vsaapi.ScopesNamedWith(vsaapi.HandoverMark))
			return err
		})
	}
	for _, handover := range h.handovers {
		if to, from := vsaapi.HandoverEnds(string(handover.Name.Value)); to != "" && (name == "" || rest.SameName(to, name) || rest.SameName(from, name)) {
			users = append(users, h.of(h.plan.Object("scope", string(handover.ID)), effect.AccessGained)...)
		}
	}
	return users
}
