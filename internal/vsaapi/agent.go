package vsaapi

import (
	"cmp"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Agent is a managed machine.
type Agent struct {
	ID rest.ID `json:"AgentId"`
	// Name is the machine, then its group's name reversed: pc1.root.acme.
	Name             rest.Text             `json:"AgentName"`
	Status           AgentStatus           `json:"Online"`
	ComputerName     rest.Text             `json:"ComputerName"`
	OrganizationID   rest.ID               `json:"OrgId"`
	MachineGroupID   rest.ID               `json:"MachineGroupId"`
	MachineGroup     rest.Text             `json:"MachineGroup"`
	OSType           rest.Text             `json:"OSType"`
	OSInfo           rest.Text             `json:"OSInfo"`
	OperatingSystem  rest.Text             `json:"OperatingSystem"`
	OSVersion        rest.Text             `json:"OSVersion"`
	IPAddress        rest.Text             `json:"IPAddress"`
	IPv6Address      rest.Text             `json:"IPv6Address"`
	GatewayIP        rest.Text             `json:"ConnectionGatewayIP"`
	DomainWorkgroup  rest.Text             `json:"DomainWorkgroup"`
	LastLoggedInUser rest.Text             `json:"LastLoggedInUser"`
	MACAddress       rest.Field[rest.Text] `json:"MacAddr"`
	SerialNumber     rest.Field[rest.Text] `json:"SystemSerialNumber"`
	FirstCheckIn     rest.Text             `json:"FirstCheckIn"`
	LastCheckIn      rest.Text             `json:"LastCheckInTime"`
	LastReboot       rest.Text             `json:"LastRebootTime"`
	RAMMegabytes     rest.Int              `json:"RamMBytes"`
	CPUCount         rest.Int              `json:"CpuCount"`
	Version          rest.Text             `json:"AgentVersion"`
}

// AgentStatus is the code in an agent's Online field, which is not a boolean.
type AgentStatus int64

const (
	agentOffline        AgentStatus = 0
	agentSuspended      AgentStatus = 198
	agentNeverCheckedIn AgentStatus = 199
)

var agentStatusNames = map[AgentStatus]string{
	agentOffline: "offline", 1: "online", 2: "idle", 11: "user_active", 12: "user_inactive",
	agentSuspended: "suspended", agentNeverCheckedIn: "never_checked_in",
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *AgentStatus) UnmarshalJSON(data []byte) error { return (*rest.Int)(s).UnmarshalJSON(data) }

func (s AgentStatus) String() string { return cmp.Or(agentStatusNames[s], "unknown") }

// Online reports whether the agent is checking in.
func (s AgentStatus) Online() bool {
	return s != agentOffline && s != agentSuspended && s != agentNeverCheckedIn
}

// Agents is every agent.
func (c *Client) Agents() rest.Collection[Agent] {
	return rest.NewCollection(rest.Routes[Agent]{
		Client: c.Client, Noun: "agent", ListRoute: "/assetmgmt/agents", ItemRoute: "/assetmgmt/agents/{}", NameField: "AgentName",
		KeyOf:  func(a Agent) string { return string(a.ID) },
		NameOf: func(a Agent) rest.Text { return a.Name },
	})
}

// AgentsInView is the agents that a view shows.
func (c *Client) AgentsInView(view rest.ID) rest.Collection[Agent] {
	return c.Agents().Under(rest.Route("/assetmgmt/agentsinview/{}", view))
}

// AgentsInOrganization matches an organization's own agents, not its children's.
func AgentsInOrganization(id rest.ID) rest.Where[Agent] {
	return rest.IDIs("OrgId", id, func(a Agent) rest.ID { return a.OrganizationID })
}

// AgentsInMachineGroup matches a group's own agents, not its subgroups'.
func AgentsInMachineGroup(id rest.ID) rest.Where[Agent] {
	return rest.IDIs("MachineGroupId", id, func(a Agent) rest.ID { return a.MachineGroupID })
}

// AgentsOnComputer matches agents by the machine's own name.
func AgentsOnComputer(name string) rest.Where[Agent] {
	return rest.NameIs("ComputerName", name, func(a Agent) rest.Text { return a.ComputerName })
}

// View is a saved filter on agents.
type View struct {
	ID   rest.ID   `json:"ViewDefId"`
	Name rest.Text `json:"ViewDefName"`
}

// Views is every view.
func (c *Client) Views() rest.Collection[View] {
	return rest.NewCollection(rest.Routes[View]{
		Client: c.Client, Noun: "view", ListRoute: "/system/views", NameField: "ViewDefName",
		KeyOf:  func(v View) string { return string(v.ID) },
		NameOf: func(v View) rest.Text { return v.Name },
	})
}
