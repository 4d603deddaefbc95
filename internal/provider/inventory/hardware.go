package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type asset = vsaapi.Asset

var Asset = listed((*vsaapi.Client).Assets, vsa.DataSource[asset]{
	PluralName: "assets", Subject: "assets: the devices that VSA has discovered, with or without an agent",
	Filters: []engine.Argument[asset]{engine.IDArgument("organization_id", "Only this organization's own assets.", vsaapi.AssetsInOrganization)},
	Columns: engine.Columns[asset]{
		engine.TextColumn("id", "ID of the asset.", func(a asset) rest.ID { return a.ID }),
		engine.TextColumn("name", "Name of the asset.", func(a asset) rest.Text { return a.Name }),
		engine.TextColumn("display_name", "Name shown in the console.", func(a asset) rest.Text { return a.DisplayName }),
		engine.TextColumn("asset_type_id", "ID of its type.", func(a asset) rest.ID { return a.TypeID }),
		engine.TextColumn("organization_id", "ID of its organization.", func(a asset) rest.ID { return a.OrganizationID }),
		engine.TextColumn("machine_group_id", "ID of its machine group.", func(a asset) rest.ID { return a.MachineGroupID }),
		engine.TextColumn("agent_id", "ID of its agent.", func(a asset) rest.ID { return a.AgentID }),
		engine.BoolColumn("has_agent", "Whether it is a computer with an agent.", func(a asset) rest.Bool { return a.HasAgent }),
		engine.TextColumn("host_name", "Host name.", func(a asset) rest.Text { return a.HostName }),
		engine.TextColumn("os_name", "Name of the operating system.", func(a asset) rest.Text { return a.OSName }),
		engine.TextColumn("os_type", "Kind of operating system.", func(a asset) rest.Text { return a.OSType }),
		engine.TextColumn("manufacturer", "Who made the device.", func(a asset) rest.Text { return a.Manufacturer }),
		engine.TimeColumn("last_seen_at", "When it was last seen.", func(a asset) rest.Text { return a.LastSeen }),
	},
})

type auditSummary = vsaapi.AuditSummary

var AuditSummary = listed((*vsaapi.Client).AuditSummaries, vsa.DataSource[auditSummary]{
	PluralName: "audit_summaries", Subject: "what the latest audit found on each agent, such as its hardware and operating system",
	Columns: engine.Columns[auditSummary]{
		engine.TextColumn("agent_id", vsa.AgentIDDescription, func(a auditSummary) rest.ID { return a.AgentID }),
		engine.TextColumn("display_name", "Name shown in the console.", func(a auditSummary) rest.Text { return a.DisplayName }),
		engine.TextColumn("computer_name", "The machine's own name.", func(a auditSummary) rest.Text { return a.ComputerName }),
		engine.TextColumn("machine_group", "Name of its machine group.", func(a auditSummary) rest.Text { return a.GroupName }),
		engine.TextColumn("os_type", "Kind of operating system.", func(a auditSummary) rest.Text { return a.OSType }),
		engine.TextColumn("os_info", "Edition and build of the operating system.", func(a auditSummary) rest.Text { return a.OSInfo }),
		engine.TextColumn("ip_address", "IPv4 address.", func(a auditSummary) rest.Text { return a.IPAddress }),
		engine.TextColumn("mac_address", "Hardware address.", func(a auditSummary) rest.Text { return a.MACAddress }),
		engine.TextColumn("manufacturer", "Who made the machine.", func(a auditSummary) rest.Text { return a.Manufacturer }),
		engine.TextColumn("product_name", "Its model.", func(a auditSummary) rest.Text { return a.ProductName }),
		engine.TextColumn("serial_number", "Its serial number.", func(a auditSummary) rest.Text { return a.SerialNumber }),
		engine.TextColumn("cpu_type", "Its processor.", func(a auditSummary) rest.Text { return a.CPUType }),
		engine.CountColumn("cpu_count", "Number of processors.", func(a auditSummary) rest.Int { return a.CPUCount }),
		engine.CountColumn("ram_megabytes", "Memory.", func(a auditSummary) rest.Int { return a.RAMMegabytes }),
		engine.CountColumn("free_space", "Free disk space, in VSA's unit.", func(a auditSummary) rest.Int { return a.FreeSpace }),
		engine.CountColumn("total_size", "All disk space, in VSA's unit.", func(a auditSummary) rest.Int { return a.TotalSize }),
		engine.TimeColumn("last_check_in_at", "When the agent last checked in.", func(a auditSummary) rest.Text { return a.LastCheckIn }),
	},
})

var Disk = audited("disk", (*vsaapi.Client).Disks, vsa.DataSource[vsaapi.Disk]{
	PluralName: "agent_disks", Subject: "the volumes that an audit found on one agent",
	Columns: engine.Columns[vsaapi.Disk]{
		engine.TextColumn("drive", "Drive letter or mount point.", func(d vsaapi.Disk) rest.Text { return d.Drive }),
		engine.TextColumn("type", "Kind of drive.", func(d vsaapi.Disk) rest.Text { return d.Type }),
		engine.TextColumn("format", "File system.", func(d vsaapi.Disk) rest.Text { return d.Format }),
		engine.TextColumn("label", "Volume label.", func(d vsaapi.Disk) rest.Text { return d.Label }),
		engine.CountColumn("free_megabytes", "Free space.", func(d vsaapi.Disk) rest.Int { return d.FreeMegabytes }),
		engine.CountColumn("used_megabytes", "Used space.", func(d vsaapi.Disk) rest.Int { return d.UsedMegabytes }),
		engine.CountColumn("total_megabytes", "All space.", func(d vsaapi.Disk) rest.Int { return d.TotalMegabytes }),
	},
})
