package export

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Access is a role or a scope that a user has, and that no code gave.
type Access struct {
	User   string `json:"user"`
	UserID string `json:"user_id"`
	// Type is vsa_role or vsa_scope.
	Type string `json:"type"`
	ID   string `json:"id"`
	Name string `json:"name"`
}

// noteAccess reports what managed users hold, and who holds managed scopes, beyond what the code says.
// It passes over the signed-in user, to whom VSA may give each scope that it makes.
func (r *run) noteAccess(ctx context.Context) error {
	if !r.wants(users) && !r.wants(members) || len(r.resources)+len(r.managed) == 0 {
		return nil
	}
	holders := those(r.lists[users], func(o *object) bool { return !o.BuiltIn || r.isManaged(o.key()) })
	found := make([][]Access, len(holders))
	err := each(ctx, r, "Checking access", holders, func(ctx context.Context, i int, o *object) error {
		user, err := r.api.Users().GetCached(ctx, o.ID, nil)
		if err == nil {
			found[i] = r.ungivenAccess(ctx, user)
		} else if !errors.Is(err, rest.ErrNotFound) {
			r.skip(Skip{What: "the access of " + o.String(), Why: err.Error(), Failed: !errors.Is(err, rest.ErrForbidden)})
		}
		return nil
	})
	r.report.Access = append(r.report.Access, slices.Concat(found...)...)
	return err
}

func (r *run) ungivenAccess(ctx context.Context, user vsaapi.User) (all []Access) {
	holder := keyOf(users, string(user.ID))
	add := func(kind *provider.Type, id rest.ID, name string) {
		all = append(all, Access{User: string(user.Name.Value), UserID: string(user.ID), Type: typeName(kind), ID: string(id), Name: name})
	}
	givenRoles, known := r.givenIDs(holder, "role_ids")
	for _, id := range user.RoleIDs.Value {
		if known && !slices.Contains(givenRoles, id) {
			add(roles, id, nameOf(ctx, r.api.Roles(), id))
		}
	}
	givenScopes, _ := r.givenIDs(holder, "scope_ids")
	for _, id := range user.ScopeIDs.Value {
		scope := keyOf(scopes, string(id))
		givenUsers, _ := r.givenIDs(scope, "user_ids")
		member := keyOf(members, members.Identity.ImportID(map[string]string{"scope_id": string(id), "user_id": string(user.ID)}))
		if (r.isManaged(holder) || r.isManaged(scope)) && !r.isManaged(member) && !slices.Contains(givenScopes, id) && !slices.Contains(givenUsers, user.ID) {
			add(scopes, id, nameOf(ctx, r.api.Scopes(), id))
		}
	}
	return all
}

// nameOf gives "" for what it may not read, since the id says enough.
func nameOf[T any](ctx context.Context, objects rest.Collection[T], id rest.ID) string {
	found, _ := objects.GetCached(ctx, string(id), func(T) bool { return true })
	return objects.Name(found)
}

func (r *run) isManaged(k key) bool {
	_, managed := r.managed[k]
	return managed || r.resources[k] != nil
}

// givenIDs returns an argument as an exported block has it, or else as the state does.
func (r *run) givenIDs(k key, name string) (ids []rest.ID, known bool) {
	if b := r.resources[k]; b != nil && r.written.decode(argument(b.body(), name), &ids) {
		return ids, true
	}
	i := r.managed[k]
	// The state has a user's scopes whoever gave them, so they count only where the block is seen to set them.
	if i == nil || name == "scope_ids" && (!i.inRoot || !r.folder.setsScopes[i.address] || !slices.Contains(r.ownInstances, i)) {
		return nil, false
	}
	var attributes map[string]json.RawMessage
	known = json.Unmarshal(i.Attributes, &attributes) == nil && json.Unmarshal(attributes[name], &ids) == nil
	return ids, known
}
