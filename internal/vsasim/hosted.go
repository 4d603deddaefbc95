package vsasim

// nameBuiltIns gives the built-in scope and the administrators' role type the names that they have on this kind of server.
func (c *Console) nameBuiltIns(hosted bool) {
	scope, roleType := "Master", "VSA Admin"
	if hosted {
		scope, roleType = "System", "Kaseya Advanced"
	}
	if found := c.Scopes.first(func(s *Scope) bool { return s.BuiltIn }); found != nil {
		found.Name = scope
	}
	if found := c.RoleTypes.byID["4"]; found != nil {
		found.Name = roleType
	}
}

var managedTenantColumns = append(columns[Tenant]{boolField("Active", fixed[Tenant](true)), boolField("Suspended", fixed[Tenant](false))}, tenantColumns...)

// listManagedTenants leaves out the server's own partition.
func listManagedTenants(c *call) (reply, error) {
	if c.switches.Hosted {
		return reply{}, errAccessDenied
	}
	return listing(c, managedTenantColumns, keep(c.Tenants.rows, func(t *Tenant) bool { return t.ID != seededTenantID }))
}
