package vsasim

import "time"

// Every simulated machine shares these.
const (
	machineCountry   = "US"
	machineTimeZone  = "UTC"
	machineCPUType   = "x86-64"
	machineCPUSpeed  = 2400
	machineWorkgroup = "WORKGROUP"
	machineGateway   = "10.0.0.1"
	machinePublicIP  = "203.0.113.10"
)

func (a *Agent) onlineCode() int {
	if a.Settings.Suspended {
		return AgentSuspended
	}
	return a.Online
}

func (a *Agent) currentUser() string {
	if a.Online == AgentUserActive || a.Online == AgentUserInactive {
		return a.LastLoggedInUser
	}
	return ""
}

func showsHardwareIDs(s Switches) bool { return !s.NoHardwareIDs }

var agentColumns = columns[Agent]{
	decimalField("AgentId", func(a *Agent) string { return a.ID }).is(filterable),
	textField("AgentName", func(a *Agent) string { return a.Name }).is(indexed),
	intField("Online", (*Agent).onlineCode).is(filterable),
	textField("OSType", func(a *Agent) string { return a.OSType }).is(filterable),
	textField("OSInfo", func(a *Agent) string { return a.OSInfo }).is(filterable),
	decimalField("OrgId", func(a *Agent) string { return a.OrgID }).is(filterable),
	decimalField("MachineGroupId", func(a *Agent) string { return a.MachineGroupID }).is(filterable),
	textField("MachineGroup", func(a *Agent) string { return a.MachineGroup }).is(indexed),
	textField("ComputerName", func(a *Agent) string { return a.ComputerName }).is(indexed),
	textField("IPAddress", func(a *Agent) string { return a.IPAddress }).is(filterable),
	textField("IPv6Address", fixed[Agent]("")).is(filterable),
	textField("OperatingSystem", func(a *Agent) string { return a.OperatingSystem }).is(indexed),
	textField("OSVersion", func(a *Agent) string { return a.OSInfo }).is(indexed),
	textField("LastLoggedInUser", func(a *Agent) string { return a.LastLoggedInUser }).is(indexed),
	textField("CurrentUser", (*Agent).currentUser).is(indexed),
	timeField("LastRebootTime", func(a *Agent) time.Time { return a.LastReboot }).is(indexed),
	timeField("LastCheckInTime", func(a *Agent) time.Time { return a.LastCheckIn }).is(indexed),
	timeField("FirstCheckIn", func(a *Agent) time.Time { return a.FirstCheckIn }).is(indexed),
	textField("Country", fixed[Agent](machineCountry)).is(indexed),
	textField("Contact", func(a *Agent) string { return a.Settings.Profile.UserName }).is(indexed),
	textField("TimeZone", fixed[Agent](machineTimeZone)).is(indexed),
	optionalIntField("RamMBytes", func(a *Agent) int { return a.RAMMegabytes }).is(indexed),
	optionalIntField("CpuCount", func(a *Agent) int { return a.CPUCount }).is(indexed),
	intField("CpuSpeed", fixed[Agent](machineCPUSpeed)).is(indexed),
	textField("CpuType", fixed[Agent](machineCPUType)).is(indexed),
	textField("DomainWorkgroup", fixed[Agent](machineWorkgroup)).is(indexed),
	intField("AgentFlags", fixed[Agent](0)).is(filterable),
	intField("AgentVersion", fixed[Agent](agentVersion)).is(filterable),
	textField("ToolTipNotes", func(a *Agent) string { return a.Settings.Profile.Notes }),
	optionalIntField("ShowToolTip", func(a *Agent) int { return a.Settings.Profile.ShowToolTip }),
	textField("DefaultGateway", fixed[Agent](machineGateway)),
	textField("DNSServer1", fixed[Agent](machineGateway)),
	textField("DNSServer2", fixed[Agent]("")),
	textField("DHCPServer", fixed[Agent](machineGateway)),
	textField("PrimaryWINS", fixed[Agent]("")),
	textField("SecondaryWINS", fixed[Agent]("")),
	textField("ConnectionGatewayIP", fixed[Agent](machinePublicIP)),
	textField("PrimaryKServer", func(a *Agent) string { return a.Settings.CheckIn.PrimaryKServer }),
	textField("SecondaryKServer", func(a *Agent) string { return a.Settings.CheckIn.SecondaryKServer }),
	timeField("CreationDate", func(a *Agent) time.Time { return a.FirstCheckIn }),
	boolField("OneClickAccess", fixed[Agent](false)),
	textField("SystemSerialNumber", func(a *Agent) string { return a.SerialNumber }).when(showsHardwareIDs),
	textField("MacAddr", func(a *Agent) string { return a.MACAddress }).when(showsHardwareIDs),
	attributes[Agent](),
}

var viewColumns = columns[View]{
	decimalField("ViewDefId", func(v *View) string { return v.ID }),
	textField("ViewDefName", func(v *View) string { return v.Name }).is(indexed),
	attributes[View](),
}

func listAgentsInView(c *call, view *View) (reply, error) {
	var agents []*Agent
	for _, id := range view.AgentIDs {
		if agent := c.Agents.byID[id]; agent != nil {
			agents = append(agents, agent)
		}
	}
	return listing(c, agentColumns, agents)
}
