package provider

import (
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Data sources for agents, and for what is set up on them.

type agent = vsaapi.Agent

var agentData = dataset[agent]{
	one: "agent", many: "agents", subject: "agents",
	objects: func(api *vsaapi.Client, q query) rest.Collection[agent] {
		if view := q.id("view_id"); view != "" {
			return api.AgentsInView(view)
		}
		return api.Agents()
	},
	names: []argument[agent]{byOwnName("name", (*vsaapi.Client).Agents), {name: "computer_name", where: vsaapi.AgentsOnComputer}},
	scope: []argument[agent]{
		idArgument("organization_id", "Only this organization's own agents, not its children's.", vsaapi.AgentsInOrganization),
		idArgument("machine_group_id", "Only this group's own agents, not its subgroups'.", vsaapi.AgentsInMachineGroup),
	},
	filters: []argument[agent]{
		idArgument[agent]("view_id", "Only the agents that this view shows.", nil),
		{name: "online", description: "Only the agents that are checking in, or only those that are not.", isSwitch: true, where: func(wanted string) rest.Where[agent] {
			return rest.Matching(func(a agent) bool { return strconv.FormatBool(a.Status.Online()) == wanted })
		}},
	},
	columns: columns[agent]{
		textColumn("id", "ID of the agent.", func(a agent) rest.ID { return a.ID }),
		textColumn("name", "The machine, then its group's name reversed: `pc1.root.acme`.", func(a agent) rest.Text { return a.Name }),
		textColumn("computer_name", "The machine's own name.", func(a agent) rest.Text { return a.ComputerName }),
		switchColumn("online", "Whether it is checking in.", func(a agent) bool { return a.Status.Online() }),
		textColumn("status", "One of `offline`, `online`, `idle`, `user_active`, `user_inactive`, `suspended`, `never_checked_in` and `unknown`.",
			func(a agent) string { return a.Status.String() }),
		textColumn("organization_id", "ID of its organization.", func(a agent) rest.ID { return a.OrganizationID }),
		textColumn("machine_group_id", "ID of its machine group.", func(a agent) rest.ID { return a.MachineGroupID }),
		textColumn("machine_group", "Its group's name reversed: `root.acme`.", func(a agent) rest.Text { return a.MachineGroup }),
		textColumn("os_type", "Kind of operating system.", func(a agent) rest.Text { return a.OSType }),
		textColumn("os_info", "Edition and build of the operating system.", func(a agent) rest.Text { return a.OSInfo }),
		textColumn("operating_system", "Name of the operating system.", func(a agent) rest.Text { return a.OperatingSystem }),
		textColumn("os_version", "Version of the operating system.", func(a agent) rest.Text { return a.OSVersion }),
		textColumn("ip_address", "IPv4 address.", func(a agent) rest.Text { return a.IPAddress }),
		textColumn("ipv6_address", "IPv6 address.", func(a agent) rest.Text { return a.IPv6Address }),
		textColumn("gateway_ip", "The address that VSA sees it connect from.", func(a agent) rest.Text { return a.GatewayIP }),
		textColumn("domain_workgroup", "Domain or workgroup.", func(a agent) rest.Text { return a.DomainWorkgroup }),
		textColumn("last_logged_in_user", "Who last signed in to the machine.", func(a agent) rest.Text { return a.LastLoggedInUser }),
		timeColumn("last_check_in_at", "When it last checked in.", func(a agent) rest.Text { return a.LastCheckIn }),
		timeColumn("last_reboot_at", "When the machine last started.", func(a agent) rest.Text { return a.LastReboot }),
		countColumn("ram_megabytes", "Memory.", func(a agent) rest.Int { return a.RAMMegabytes }),
		countColumn("cpu_count", "Number of processors.", func(a agent) rest.Int { return a.CPUCount }),
		textColumn("agent_version", "Version of the agent software.", func(a agent) rest.Text { return a.Version }),
	},
}

var viewData = dataset[vsaapi.View]{
	one: "view", many: "views", subject: "views", caveat: "A view is a saved filter on agents, for `view_id` of `vsa_agents`.",
	objects: everyOne((*vsaapi.Client).Views),
	names:   []argument[vsaapi.View]{byOwnName("name", (*vsaapi.Client).Views)},
	columns: columns[vsaapi.View]{
		textColumn("id", "ID of the view.", func(v vsaapi.View) rest.ID { return v.ID }),
		textColumn("name", "Name of the view.", func(v vsaapi.View) rest.Text { return v.Name }),
	},
}

type procedure = vsaapi.Procedure

var procedureData = dataset[procedure]{
	one: "agent_procedure", many: "agent_procedures", subject: "agent procedures", caveat: "VSA's API cannot create or change a procedure.",
	objects: everyOne((*vsaapi.Client).Procedures),
	names:   []argument[procedure]{byOwnName("name", (*vsaapi.Client).Procedures)},
	scope: []argument[procedure]{{name: "path", description: "Only the procedures in this folder.", where: func(folder string) rest.Where[procedure] {
		return rest.Matching(func(p procedure) bool {
			return rest.SameName(strings.Trim(string(p.Path), "/"), strings.Trim(folder, "/"))
		})
	}}},
	columns: columns[procedure]{
		textColumn("id", "ID of the procedure.", func(p procedure) rest.ID { return p.ID }),
		textColumn("name", "Name of the procedure.", func(p procedure) rest.Text { return p.Name }),
		textColumn("path", "Its folder, with slashes.", func(p procedure) rest.Text { return p.Path }),
		textColumn("description", "What it does.", func(p procedure) rest.Text { return p.Description }),
	},
}

var customFieldData = dataset[vsaapi.CustomField]{
	many: "custom_fields", subject: "the custom fields that agents have", ignoresOData: true,
	objects: everyOne((*vsaapi.Client).CustomFields),
	columns: columns[vsaapi.CustomField]{
		textColumn("name", "Name of the field.", func(f vsaapi.CustomField) rest.Text { return f.Name.Value }),
		textColumn("type", "Its type, where VSA shows it.", func(f vsaapi.CustomField) string { return asKeyword.decode(f.Type.Value).ValueString() }),
	},
}

const agentIDDescription = "ID of the agent."

var agentCustomFieldData = dataset[vsaapi.FieldValue]{
	many: "agent_custom_fields", subject: "one agent's custom field values", caveat: "VSA may leave out a field that is empty.", ignoresOData: true,
	objects: under("agent_id", (*vsaapi.Client).AgentCustomFields),
	scope:   requiredID[vsaapi.FieldValue]("agent_id", agentIDDescription),
	columns: columns[vsaapi.FieldValue]{
		textColumn("name", "Name of the field.", func(f vsaapi.FieldValue) rest.Text { return f.Name }),
		textColumn("value", "Its value, as text.", func(f vsaapi.FieldValue) rest.Text { return f.Value }),
	},
}

type agentPackage = vsaapi.AgentPackage

var agentPackageData = dataset[agentPackage]{
	many: "agent_packages", subject: "agent install packages", caveat: "A server may show only their IDs and names.", ignoresOData: true,
	objects: everyOne((*vsaapi.Client).AgentPackages),
	columns: columns[agentPackage]{
		textColumn("id", "ID of the package.", func(p agentPackage) rest.ID { return p.ID }),
		textColumn("name", "Name of the package.", func(p agentPackage) rest.Text { return p.Name.Value }),
		textColumn("description", "Its description.", func(p agentPackage) rest.Text { return p.Description.Value }),
		textColumn("machine_group_id", "ID of the group that its agents join.", func(p agentPackage) rest.ID { return p.MachineGroupID.Value }),
		textColumn("agent_type", "The operating system that it is for.", func(p agentPackage) string { return agentTypeOf(p.AgentType.Value) }),
	},
}
