package access

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// memberKind is one of the three things that a scope holds.
type memberKind struct {
	// name is the type's name without its prefix. With _id or _ids it is the argument.
	name  string
	route vsaapi.MemberKind
}

var (
	organizationKind = memberKind{"organization", vsaapi.OrganizationMember}
	machineGroupKind = memberKind{"machine_group", vsaapi.MachineGroupMember}
	userKind         = memberKind{"user", vsaapi.UserMember}
)

// membership is one member of one scope. An id that the plan does not know yet is empty.
type membership struct {
	scope  rest.ID
	kind   memberKind
	member rest.ID
}

func (m membership) String() string { return fmt.Sprintf("%s/%s/%s", m.scope, m.kind.name, m.member) }

func scopeObject(id rest.ID) engine.Object { return engine.ObjectOf("scope", id) }

func (k memberKind) object(id rest.ID) engine.Object { return engine.ObjectOf(k.name, id) }

// directory finds the objects of one kind by id or by name, whatever their type.
type directory struct {
	noun    string
	name    func(ctx context.Context, id rest.ID) (string, error)
	resolve func(ctx context.Context, idOrName string) (string, error)
}

func directoryOf[T any](all rest.Collection[T]) directory {
	return directory{noun: all.Noun(), resolve: all.Resolve, name: func(ctx context.Context, id rest.ID) (string, error) {
		row, err := all.GetCached(ctx, string(id), func(T) bool { return true })
		return all.Name(row), err
	}}
}

func (k memberKind) directory(api *vsaapi.Client) directory {
	switch k {
	case organizationKind:
		return directoryOf(api.Organizations())
	case machineGroupKind:
		return directoryOf(api.MachineGroups())
	}
	return directoryOf(api.Users())
}

// label names an object in a message, by its id if VSA does not give the name.
func (d directory) label(ctx context.Context, id rest.ID) string {
	if id == "" {
		return "a new " + d.noun
	}
	if name, err := d.name(ctx, id); err == nil {
		return fmt.Sprintf("%s %q", d.noun, name)
	}
	return d.noun + " " + string(id)
}

// labels names several objects.
func (d directory) labels(ctx context.Context, ids []rest.ID) string {
	return rest.SomeOf(ids, func(id rest.ID) string { return d.label(ctx, id) })
}

func (m membership) labels(ctx context.Context, api *vsaapi.Client) (member, scope string) {
	return m.kind.directory(api).label(ctx, m.member), directoryOf(api.Scopes()).label(ctx, m.scope)
}

// check returns rest.ErrNotFound once the membership is gone. Of an organization or
// a machine group VSA shows no membership, so it stands while both of its ends do.
func (m membership) check(ctx context.Context, api *vsaapi.Client) error {
	if _, err := directoryOf(api.Scopes()).name(ctx, m.scope); err != nil {
		return err
	}
	if m.kind != userKind {
		_, err := m.kind.directory(api).name(ctx, m.member)
		return err
	}
	has := func(u vsaapi.User) bool { return slices.Contains(u.ScopeIDs.Value, m.scope) }
	user, err := api.Users().GetCached(ctx, string(m.member), has)
	switch {
	case errors.Is(err, rest.ErrForbidden):
		return nil // Managing scopes does not need the right to read users.
	case err == nil && user.ScopeIDs.Present && !has(user):
		return advice.Errorf("the scope was %w on user %q", rest.ErrNotFound, user.Name.Value).Next("Check the user's scopes in the console.")
	}
	return err
}

func without(ids, others []rest.ID) []rest.ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id rest.ID) bool { return slices.Contains(others, id) })
}
