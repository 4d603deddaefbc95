package vsasim

import "slices"

var roleColumns = columns[Role]{
	intIDField("RoleId", func(r *Role) string { return r.ID }).is(filterable),
	textField("RoleName", func(r *Role) string { return r.Name }).is(indexed),
	idsField("RoleTypeIds", kindDecimal, func(r *Role) []string { return r.RoleTypeIDs }).is(writeOnce),
	attributes[Role](),
}

var roleTypeColumns = columns[RoleType]{
	decimalField("RoleTypeId", func(t *RoleType) string { return t.ID }).is(filterable),
	textField("RoleTypeName", func(t *RoleType) string { return t.Name }).is(indexed),
	textField("RoleTypeDescription", func(t *RoleType) string { return t.Description }),
	attributes[RoleType](),
}

type roleBody struct {
	RoleName    string
	RoleTypeIDs []wireID
}

func createRole(c *call) (reply, error) {
	body, err := decode[roleBody](c)
	if err != nil {
		return reply{}, err
	}
	next := Role{Name: c.folded(body.RoleName), RoleTypeIDs: union(nil, body.RoleTypeIDs...)}
	if err := firstError(
		c.Roles.validName("RoleName", &next),
		required("RoleTypeIds", firstID(next.RoleTypeIDs)),
		c.RoleTypes.validReferences("RoleTypeId", next.RoleTypeIDs...),
	); err != nil {
		return reply{}, err
	}
	return c.created(kindInt, c.Roles.insert(next).ID), nil
}

func deleteRole(c *call, role *Role) (reply, error) {
	switch {
	case role.BuiltIn:
		return reply{}, badRequest("A built-in role cannot be deleted.")
	case c.Users.has(func(u *User) bool { return slices.Contains(u.RoleIDs, role.ID) }):
		return reply{}, badRequest("Cannot delete a role that has users.")
	}
	c.Roles.remove(role)
	return noContent(), nil
}

func addUserToRole(c *call, role *Role, user *User) (reply, error) {
	user.RoleIDs = union(user.RoleIDs, role.ID)
	return c.done(), nil
}
