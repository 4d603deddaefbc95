package vsasim

var scopeColumns = columns[Scope]{
	decimalField("ScopeId", func(s *Scope) string { return s.ID }).is(filterable),
	textField("ScopeName", func(s *Scope) string { return s.Name }).is(indexed),
	attributes[Scope](),
}

func createScope(c *call) (reply, error) {
	body, err := decode[struct{ ScopeName string }](c)
	if err != nil {
		return reply{}, err
	}
	next := Scope{Name: c.folded(body.ScopeName)}
	if err := c.Scopes.validName("ScopeName", &next); err != nil {
		return reply{}, err
	}
	return c.created(kindDecimal, c.Scopes.insert(next).ID), nil
}

func deleteScope(c *call, scope *Scope) (reply, error) {
	if scope.BuiltIn {
		return reply{}, badRequest("A built-in scope cannot be deleted.")
	}
	c.Scopes.remove(scope)
	return noContent(), nil
}

func addOrganizationToScope(c *call, scope *Scope, org *Organization) (reply, error) {
	scope.OrgIDs = union(scope.OrgIDs, org.ID)
	return c.done(), nil
}

func addMachineGroupToScope(c *call, scope *Scope, group *MachineGroup) (reply, error) {
	scope.MachineGroupIDs = union(scope.MachineGroupIDs, group.ID)
	return c.done(), nil
}

func addUserToScope(c *call, scope *Scope, user *User) (reply, error) {
	user.ScopeIDs = union(user.ScopeIDs, scope.ID)
	return c.done(), nil
}

// ScopeMembers is what the console shows of a scope, by name. The API shows none of its organizations or groups.
type ScopeMembers struct {
	Organizations []string `json:"organizations"`
	MachineGroups []string `json:"machine_groups"`
	Users         []string `json:"users"`
}

// ScopeMembers returns the members of each scope, under the scope's name.
func (c *Console) ScopeMembers() map[string]ScopeMembers {
	members := map[string]ScopeMembers{}
	for _, scope := range c.Scopes.All() {
		members[scope.Name] = ScopeMembers{c.Organizations.namesOf(scope.OrgIDs), c.MachineGroups.namesOf(scope.MachineGroupIDs), c.Users.namesOf(scope.UserIDs)}
	}
	return members
}
