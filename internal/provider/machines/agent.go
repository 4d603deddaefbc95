package machines

import (
	"strconv"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agent = vsaapi.Agent

var agentData = vsa.DataSource[agent]{
	Name: "agent", PluralName: "agents", Subject: "agents, which are the machines that VSA manages, with their status and addresses",
	Caveat: "A list may be empty, so `vsa_agents` is the way to refer to a machine that may have been retired.",
	Objects: func(api *vsaapi.Client, q engine.Query) rest.Collection[agent] {
		if view := q.ID("view_id"); view != "" {
			return api.AgentsInView(view)
		}
		return api.Agents()
	},
	Names: []engine.Argument[agent]{engine.ByOwnName("name", (*vsaapi.Client).Agents), {Name: "computer_name", Where: vsaapi.AgentsOnComputer}},
	Scope: []engine.Argument[agent]{
		engine.IDArgument("organization_id", "Only this organization's own agents, not its children's.", vsaapi.AgentsInOrganization),
		engine.IDArgument("machine_group_id", "Only this group's own agents, not its subgroups'.", vsaapi.AgentsInMachineGroup),
	},
	Filters: []engine.Argument[agent]{
		engine.IDArgument[agent]("view_id", "Only the agents that this view shows.", nil),
		{Name: "online", Description: "Only the agents that are checking in, or only those that are not.", IsBool: true, Where: func(wanted string) rest.Where[agent] {
			return rest.Matching(func(a agent) bool { return strconv.FormatBool(a.Status.Online()) == wanted })
		}},
	},
	Columns: engine.Columns[agent]{
		engine.TextColumn("id", "ID of the agent.", func(a agent) rest.ID { return a.ID }),
		engine.TextColumn("name", "The machine, then its group's name reversed: `pc1.root.acme`.", func(a agent) rest.Text { return a.Name }),
		engine.TextColumn("computer_name", "The machine's own name.", func(a agent) rest.Text { return a.ComputerName }),
		engine.BoolColumn("online", "Whether it is checking in.", func(a agent) bool { return a.Status.Online() }),
		engine.TextColumn("status", "One of `offline`, `online`, `idle`, `user_active`, `user_inactive`, `suspended`, `never_checked_in` and `unknown`.",
			func(a agent) string { return a.Status.String() }),
		engine.TextColumn("organization_id", "ID of its organization.", func(a agent) rest.ID { return a.OrganizationID }),
		engine.TextColumn("machine_group_id", "ID of its machine group.", func(a agent) rest.ID { return a.MachineGroupID }),
		engine.TextColumn("machine_group", "Its group's name reversed: `root.acme`.", func(a agent) rest.Text { return a.MachineGroup }),
		engine.TextColumn("os_type", "Kind of operating system.", func(a agent) rest.Text { return a.OSType }),
		engine.TextColumn("os_info", "Edition and build of the operating system.", func(a agent) rest.Text { return a.OSInfo }),
		engine.TextColumn("operating_system", "Name of the operating system.", func(a agent) rest.Text { return a.OperatingSystem }),
		engine.TextColumn("os_version", "Version of the operating system.", func(a agent) rest.Text { return a.OSVersion }),
		engine.TextColumn("ip_address", "IPv4 address.", func(a agent) rest.Text { return a.IPAddress }),
		engine.TextColumn("ipv6_address", "IPv6 address.", func(a agent) rest.Text { return a.IPv6Address }),
		engine.TextColumn("mac_address", "MAC address, where VSA shows it.", func(a agent) rest.Text { return a.MACAddress.Value }),
		engine.TextColumn("serial_number", "Serial number, where VSA shows it.", func(a agent) rest.Text { return a.SerialNumber.Value }),
		engine.TextColumn("gateway_ip", "The address that VSA sees it connect from.", func(a agent) rest.Text { return a.GatewayIP }),
		engine.TextColumn("domain_workgroup", "Domain or workgroup.", func(a agent) rest.Text { return a.DomainWorkgroup }),
		engine.TextColumn("last_logged_in_user", "Who last signed in to the machine.", func(a agent) rest.Text { return a.LastLoggedInUser }),
		engine.TimeColumn("first_check_in_at", "When it first checked in.", func(a agent) rest.Text { return a.FirstCheckIn }),
		engine.TimeColumn("last_check_in_at", "When it last checked in.", func(a agent) rest.Text { return a.LastCheckIn }),
		engine.TimeColumn("last_reboot_at", "When the machine last started.", func(a agent) rest.Text { return a.LastReboot }),
		engine.CountColumn("ram_megabytes", "Memory.", func(a agent) rest.Int { return a.RAMMegabytes }),
		engine.CountColumn("cpu_count", "Number of processors.", func(a agent) rest.Int { return a.CPUCount }),
		engine.TextColumn("agent_version", "Version of the agent software.", func(a agent) rest.Text { return a.Version }),
	},
}

var Agent = vsa.Type{
	Resource: &agentResource, DataSource: &agentData,
	Listing: vsa.Rows[agent]{Of: &agentData, Describe: func(_ engine.Query, a agent, found *engine.Found) {
		found.Owner = a.OrganizationID
	}},
	Export:    engine.Export{BelongsTo: "organization", Label: engine.DottedName},
	Reads:     vsa.Reads{engine.ReadAll((*vsaapi.Client).Agents)},
	Lacks:     engine.Lacks{Export: "removing its block would delete the machine's account"},
	Rehearsal: vsa.Rehearsal{Omitted: "it waits for a new machine, and deletes its account"},
	Review:    consequence.Agent,
}
