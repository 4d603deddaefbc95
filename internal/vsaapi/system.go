package vsaapi

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Tenant is a partition of the server.
type Tenant struct {
	ID             rest.ID   `json:"Id"`
	Ref            rest.Text `json:"Ref"`
	Type           rest.Text `json:"Type"`
	TimeZoneOffset rest.Int  `json:"TimeZoneOffset"`
}

// OwnTenant is the user's tenant, as a list of one.
func (c *Client) OwnTenant() rest.Collection[Tenant] {
	return rest.NewCollection(rest.Routes[Tenant]{Client: c.Client, Noun: "tenant", ListRoute: "/tenant", KeyOf: func(t Tenant) string { return string(t.ID) }})
}

// Tenants is the tenants that the user can see.
func (c *Client) Tenants() rest.Collection[Tenant] { return tenants{c.OwnTenant()} }

type tenants struct{ rest.Collection[Tenant] }

// List adds the user's own tenant to the list of tenants, which leaves out the server's first, and is forbidden to most users.
func (t tenants) List(ctx context.Context, filters ...rest.Where[Tenant]) ([]Tenant, error) {
	own, err := t.Collection.List(ctx, filters...)
	if err != nil {
		return nil, err
	}
	managed, err := t.Under("/tenantmanagement/tenants").List(ctx, filters...)
	if err != nil && !errors.Is(err, rest.ErrForbidden) {
		return nil, err
	}
	all := slices.Concat(own, managed)
	slices.SortStableFunc(all, func(a, b Tenant) int { return compareIDs(a.ID, b.ID) })
	return slices.CompactFunc(all, func(a, b Tenant) bool { return a.ID == b.ID }), nil
}

func compareIDs(a, b rest.ID) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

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
