package vsaapi

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Tenant is a partition of the server.
type Tenant struct {
	ID             rest.ID   `json:"Id"`
	Ref            rest.Text `json:"Ref"`
	Type           rest.Text `json:"Type"`
	TimeZoneOffset rest.Int  `json:"TimeZoneOffset"`
}

// Tenants is the tenants that the user can see. VSA ignores any filter on them.
func (c *Client) Tenants() rest.Collection[Tenant] {
	return rest.NewCollection(rest.Routes[Tenant]{Client: c.Client, Noun: "tenant", ListRoute: "/tenant", KeyOf: func(t Tenant) string { return string(t.ID) }})
}

const environmentRoute = "/environment"

// Environment describes the server.
type Environment struct {
	SystemVersion  rest.Text `json:"SystemVersion"`
	PatchLevel     rest.Text `json:"PatchLevel"`
	CustomerID     rest.Text `json:"CustomerID"`
	AgentVersion   rest.Text `json:"AgentVersion"`
	TimeZoneOffset rest.Int  `json:"TimeZoneOffset"`
}

// Environment reads the server's description.
func (c *Client) Environment(ctx context.Context) (Environment, error) {
	return rest.GetOne[Environment](ctx, c.Client, environmentRoute)
}
