package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type auditSummary = vsaapi.AuditSummary

var auditSummaryData = vsa.DataSource[auditSummary]{
	PluralName: "audit_summaries", Subject: "what the latest audit found on each agent, such as its hardware and operating system",
	Objects: engine.EveryOne((*vsaapi.Client).AuditSummaries),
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
}

var AuditSummary = vsa.Type{DataSource: &auditSummaryData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).AuditSummaries)}}
