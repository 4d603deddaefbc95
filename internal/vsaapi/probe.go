package vsaapi

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Probe reads the first page of everything that the client can read, and a few
// of the rows by id. What belongs to a parent is read through sample parents.
func (c *Client) Probe(ctx context.Context) []rest.Probe {
	p := &rest.Prober{}
	p.All(ctx, rest.ProbeObject[Environment](c.Client, "environment", environmentRoute))
	p.All(ctx, rest.ProbeList(c.Tenants()))

	organizations := p.All(ctx, rest.ProbeList(c.Organizations()))
	p.All(ctx, rest.ProbeList(c.MachineGroups()))
	p.Under(ctx, "organization's machine group", organizations, rest.ProbeLists(c.MachineGroupsOf))
	departments := p.Under(ctx, "department", organizations, rest.ProbeLists(c.DepartmentsOf))
	p.All(ctx, rest.ProbeList(c.Staff()))
	p.Under(ctx, "organization's staff", organizations, func(id rest.ID) rest.ProbeTarget { return rest.ProbeList(c.StaffOf(id, "")) })
	p.Under(ctx, "department's staff", departments, func(id rest.ID) rest.ProbeTarget { return rest.ProbeList(c.StaffOf("", id)) })

	p.All(ctx, rest.ProbeList(c.Users()))
	p.All(ctx, rest.ProbeList(c.Roles()))
	p.All(ctx, rest.ProbeList(c.RoleTypes()))
	p.All(ctx, rest.ProbeList(c.Scopes()))

	agents := p.All(ctx, rest.ProbeList(c.Agents()))
	p.Under(ctx, "agent settings", agents, func(id rest.ID) rest.ProbeTarget {
		return rest.ProbeObject[settingsReply](c.Client, "", rest.Route(agentSettingsRoute, id))
	})
	p.Under(ctx, "agent profile", agents, func(id rest.ID) rest.ProbeTarget {
		return rest.ProbeObject[AgentProfile](c.Client, "", rest.Route(agentProfileRoute, id))
	}).Optional = true
	views := p.All(ctx, rest.ProbeList(c.Views()))
	p.Under(ctx, "view's agent", views, rest.ProbeLists(c.AgentsInView))
	p.All(ctx, rest.ProbeList(c.AgentPackages()))
	p.All(ctx, rest.ProbeList(c.CustomFields()))
	p.Under(ctx, "custom field value", agents, rest.ProbeLists(c.AgentCustomFields))
	p.All(ctx, rest.ProbeList(c.RemoteControlServices()))

	procedures := p.All(ctx, rest.ProbeList(c.Procedures()))
	p.Under(ctx, "procedure prompt", procedures, rest.ProbeLists(c.prompts)).Optional = true
	p.Under(ctx, "procedure schedule", agents, rest.ProbeLists(c.Schedules))

	p.All(ctx, rest.ProbeList(c.Assets()))
	p.All(ctx, rest.ProbeList(c.AuditSummaries()))
	p.Under(ctx, "application", agents, rest.ProbeLists(c.Applications))
	p.Under(ctx, "disk", agents, rest.ProbeLists(c.Disks))
	p.Under(ctx, "missing patch", agents, rest.ProbeLists(c.MissingPatches))
	p.Under(ctx, "patch history", agents, rest.ProbeLists(c.PatchHistory))

	desks := p.All(ctx, rest.ProbeList(c.ServiceDesks()))
	p.Under(ctx, "ticket", desks, rest.ProbeLists(c.Tickets))
	return p.Finish()
}
