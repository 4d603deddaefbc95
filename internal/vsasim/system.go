package vsasim

const agentVersion = 9050020

type environment struct{ offsetMinutes int }

var environmentColumns = columns[environment]{
	textField("SystemVersion", func(*environment) string { return "9.5.0.0" }),
	textField("PatchLevel", func(*environment) string { return "9.5.20" }),
	textField("CustomerID", func(*environment) string { return "SIMULATOR" }),
	textField("AgentVersion", func(*environment) string { return "9.5.0.20" }),
	intField("TimeZoneOffset", func(e *environment) int { return e.offsetMinutes }),
	attributes[environment](),
}

var tenantColumns = columns[Tenant]{
	decimalField("Id", func(t *Tenant) string { return t.ID }),
	textField("Ref", func(t *Tenant) string { return t.Ref }).is(sortable),
	textField("Type", func(t *Tenant) string { return t.Type }),
	intField("TimeZoneOffset", func(*Tenant) int { return 0 }),
	attributes[Tenant](),
}

// echo answers as a generic action does: its real reply is not recorded.
func echo(c *call) (reply, error) { return c.result(func() { c.raw("true") }), nil }

func readEnvironment(c *call) (reply, error) {
	return single(c, environmentColumns, &environment{c.offsetMinutes()}), nil
}

func readOwnTenant(c *call) (reply, error) {
	c.style.FilterIgnored = true
	return listing(c, tenantColumns, keep(c.Tenants.rows, func(t *Tenant) bool { return t.ID == seededTenantID }))
}
