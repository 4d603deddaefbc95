package provider

import (
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Data sources for what discovery, audits and patch scans have found.

type (
	asset        = vsaapi.Asset
	auditSummary = vsaapi.AuditSummary
	application  = vsaapi.Application
)

var assetData = dataset[asset]{
	many: "assets", subject: "assets: discovered devices, with or without an agent",
	objects: everyOne((*vsaapi.Client).Assets),
	filters: []argument[asset]{idArgument("organization_id", "Only this organization's own assets.", vsaapi.AssetsInOrganization)},
	columns: columns[asset]{
		textColumn("id", "ID of the asset.", func(a asset) rest.ID { return a.ID }),
		textColumn("name", "Name of the asset.", func(a asset) rest.Text { return a.Name }),
		textColumn("display_name", "Name shown in the console.", func(a asset) rest.Text { return a.DisplayName }),
		textColumn("asset_type_id", "ID of its type.", func(a asset) rest.ID { return a.TypeID }),
		textColumn("organization_id", "ID of its organization.", func(a asset) rest.ID { return a.OrganizationID }),
		textColumn("machine_group_id", "ID of its machine group.", func(a asset) rest.ID { return a.MachineGroupID }),
		textColumn("agent_id", "ID of its agent.", func(a asset) rest.ID { return a.AgentID }),
		switchColumn("has_agent", "Whether it is a computer with an agent.", func(a asset) rest.Bool { return a.HasAgent }),
		textColumn("host_name", "Host name.", func(a asset) rest.Text { return a.HostName }),
		textColumn("os_name", "Name of the operating system.", func(a asset) rest.Text { return a.OSName }),
		textColumn("os_type", "Kind of operating system.", func(a asset) rest.Text { return a.OSType }),
		textColumn("manufacturer", "Who made the device.", func(a asset) rest.Text { return a.Manufacturer }),
		timeColumn("last_seen_at", "When it was last seen.", func(a asset) rest.Text { return a.LastSeen }),
	},
}

var auditSummaryData = dataset[auditSummary]{
	many: "audit_summaries", subject: "the latest audit of every agent",
	objects: everyOne((*vsaapi.Client).AuditSummaries),
	columns: columns[auditSummary]{
		textColumn("agent_id", agentIDDescription, func(a auditSummary) rest.ID { return a.AgentID }),
		textColumn("display_name", "Name shown in the console.", func(a auditSummary) rest.Text { return a.DisplayName }),
		textColumn("computer_name", "The machine's own name.", func(a auditSummary) rest.Text { return a.ComputerName }),
		textColumn("machine_group", "Name of its machine group.", func(a auditSummary) rest.Text { return a.GroupName }),
		textColumn("os_type", "Kind of operating system.", func(a auditSummary) rest.Text { return a.OSType }),
		textColumn("os_info", "Edition and build of the operating system.", func(a auditSummary) rest.Text { return a.OSInfo }),
		textColumn("ip_address", "IPv4 address.", func(a auditSummary) rest.Text { return a.IPAddress }),
		textColumn("mac_address", "Hardware address.", func(a auditSummary) rest.Text { return a.MACAddress }),
		textColumn("manufacturer", "Who made the machine.", func(a auditSummary) rest.Text { return a.Manufacturer }),
		textColumn("product_name", "Its model.", func(a auditSummary) rest.Text { return a.ProductName }),
		textColumn("serial_number", "Its serial number.", func(a auditSummary) rest.Text { return a.SerialNumber }),
		textColumn("cpu_type", "Its processor.", func(a auditSummary) rest.Text { return a.CPUType }),
		countColumn("cpu_count", "Number of processors.", func(a auditSummary) rest.Int { return a.CPUCount }),
		countColumn("ram_megabytes", "Memory.", func(a auditSummary) rest.Int { return a.RAMMegabytes }),
		countColumn("free_space", "Free disk space, in VSA's unit.", func(a auditSummary) rest.Int { return a.FreeSpace }),
		countColumn("total_size", "All disk space, in VSA's unit.", func(a auditSummary) rest.Int { return a.TotalSize }),
		timeColumn("last_check_in_at", "When the agent last checked in.", func(a auditSummary) rest.Text { return a.LastCheckIn }),
	},
}

var applicationData = dataset[application]{
	many: "agent_applications", subject: "the programs that an audit found on one agent", unkeyed: true,
	objects: under("agent_id", (*vsaapi.Client).Applications),
	scope:   requiredID[application]("agent_id", agentIDDescription),
	columns: columns[application]{
		textColumn("name", "File name of the program.", func(a application) rest.Text { return a.Name }),
		textColumn("description", "Its description.", func(a application) rest.Text { return a.Description }),
		textColumn("version", "Its version.", func(a application) rest.Text { return a.Version }),
		textColumn("manufacturer", "Who made it.", func(a application) rest.Text { return a.Manufacturer }),
		textColumn("product_name", "The product that it is a part of.", func(a application) rest.Text { return a.ProductName }),
		textColumn("directory", "Its folder.", func(a application) rest.Text { return a.Directory }),
		countColumn("size", "Its size, in VSA's unit.", func(a application) rest.Int { return a.Size }),
		timeColumn("modified_at", "When the file last changed.", func(a application) rest.Text { return a.LastModified }),
	},
}

var diskData = dataset[vsaapi.Disk]{
	many: "agent_disks", subject: "the volumes that an audit found on one agent", unkeyed: true,
	objects: under("agent_id", (*vsaapi.Client).Disks),
	scope:   requiredID[vsaapi.Disk]("agent_id", agentIDDescription),
	columns: columns[vsaapi.Disk]{
		textColumn("drive", "Drive letter or mount point.", func(d vsaapi.Disk) rest.Text { return d.Drive }),
		textColumn("type", "Kind of drive.", func(d vsaapi.Disk) rest.Text { return d.Type }),
		textColumn("format", "File system.", func(d vsaapi.Disk) rest.Text { return d.Format }),
		textColumn("label", "Volume label.", func(d vsaapi.Disk) rest.Text { return d.Label }),
		countColumn("free_megabytes", "Free space.", func(d vsaapi.Disk) rest.Int { return d.FreeMegabytes }),
		countColumn("used_megabytes", "Used space.", func(d vsaapi.Disk) rest.Int { return d.UsedMegabytes }),
		countColumn("total_megabytes", "All space.", func(d vsaapi.Disk) rest.Int { return d.TotalMegabytes }),
	},
}

var patchData = dataset[vsaapi.Patch]{
	many: "agent_patches", subject: "one agent's patch history, or the patches that it lacks", unkeyed: true,
	objects: func(api *vsaapi.Client, q query) rest.Collection[vsaapi.Patch] {
		if q.text("missing") == "true" {
			return api.MissingPatches(q.id("agent_id"))
		}
		return api.PatchHistory(q.id("agent_id"))
	},
	scope:   requiredID[vsaapi.Patch]("agent_id", agentIDDescription),
	filters: []argument[vsaapi.Patch]{{name: "missing", description: "List the patches that the agent lacks, denied ones too, in place of its history.", isSwitch: true}},
	columns: columns[vsaapi.Patch]{
		textColumn("id", "ID of the patch.", func(p vsaapi.Patch) rest.ID { return p.ID }),
		textColumn("title", "Its title.", func(p vsaapi.Patch) rest.Text { return p.Title }),
		textColumn("kb_article_id", "Its knowledge base article.", func(p vsaapi.Patch) rest.Text { return p.KBArticleID }),
		textColumn("bulletin_id", "Its security bulletin.", func(p vsaapi.Patch) rest.Text { return p.BulletinID }),
		textColumn("product_name", "The product that it mends.", func(p vsaapi.Patch) rest.Text { return p.ProductName }),
		countColumn("classification", "VSA's code for the kind of update.", func(p vsaapi.Patch) rest.Int { return p.Classification }),
		countColumn("state", "VSA's code for its state on the agent.", func(p vsaapi.Patch) rest.Int { return p.State }),
		countColumn("approval_status", "VSA's code for its approval.", func(p vsaapi.Patch) rest.Int { return p.ApprovalStatus }),
		switchColumn("ignored", "Whether it is ignored on the agent.", func(p vsaapi.Patch) rest.Bool { return p.Ignored }),
		switchColumn("superseded", "Whether a later patch replaces it.", func(p vsaapi.Patch) rest.Bool { return p.Superseded }),
		timeColumn("published_at", "When it was last published.", func(p vsaapi.Patch) rest.Text { return p.Published }),
		timeColumn("installed_at", "When it was installed.", func(p vsaapi.Patch) rest.Text { return p.Installed }),
	},
}
