package vsaapi

import (
	"cmp"
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// AgentPackage is an installer. VSA cannot change one through the API. The shape
// of its rows is not documented, so the request's field names are assumed.
type AgentPackage struct {
	ID                  rest.ID               `json:"PackageId,omitzero"`
	Name                rest.Field[rest.Text] `json:"PackageName,omitzero"`
	Description         rest.Field[rest.Text] `json:"PackageDescription,omitzero"`
	MachineGroupID      rest.Field[rest.ID]   `json:"MachineGroupId,omitzero"`
	AgentType           rest.Field[rest.Text] `json:"AgentType,omitzero"`
	CommandLineSwitches rest.Field[rest.Text] `json:"CommandLineSwitches,omitzero"`
	CopySettingsFrom    rest.Field[rest.ID]   `json:"CopySettingsFromAgentId,omitzero"`
}

const packagesRoute = "/assetmgmt/agents/packages"

// AgentPackages is every install package.
func (c *Client) AgentPackages() rest.Collection[AgentPackage] {
	return rest.NewCollection(rest.Routes[AgentPackage]{
		Client: c.Client, Noun: "agent package", ListRoute: packagesRoute,
		KeyOf:  func(p AgentPackage) string { return string(p.ID) },
		NameOf: func(p AgentPackage) rest.Text { return p.Name.Value },
	})
}

// CreateAgentPackage makes a package and returns its id.
func (c *Client) CreateAgentPackage(ctx context.Context, p AgentPackage) (string, error) {
	p.Description = rest.Set(cmp.Or(p.Description.Value, p.Name.Value)) // Kaseya's own client requires one.
	return c.AgentPackages().CreateNamed(ctx, rest.Post(packagesRoute, p), p,
		func(p AgentPackage) rest.Text { return rest.Text(p.MachineGroupID.Value) })
}

// DeleteAgentPackage removes a package.
func (c *Client) DeleteAgentPackage(ctx context.Context, id string) error {
	return c.AgentPackages().DeleteWith(ctx, id, rest.Delete(rest.Route(packagesRoute+"/{}", id)))
}
