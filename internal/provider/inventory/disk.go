package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var diskData = vsa.DataSource[vsaapi.Disk]{
	PluralName: "agent_disks", Subject: "the volumes that an audit found on one agent", Unkeyed: true,
	Objects: engine.Under("agent_id", (*vsaapi.Client).Disks),
	Scope:   engine.RequiredID[vsaapi.Disk]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[vsaapi.Disk]{
		engine.TextColumn("drive", "Drive letter or mount point.", func(d vsaapi.Disk) rest.Text { return d.Drive }),
		engine.TextColumn("type", "Kind of drive.", func(d vsaapi.Disk) rest.Text { return d.Type }),
		engine.TextColumn("format", "File system.", func(d vsaapi.Disk) rest.Text { return d.Format }),
		engine.TextColumn("label", "Volume label.", func(d vsaapi.Disk) rest.Text { return d.Label }),
		engine.CountColumn("free_megabytes", "Free space.", func(d vsaapi.Disk) rest.Int { return d.FreeMegabytes }),
		engine.CountColumn("used_megabytes", "Used space.", func(d vsaapi.Disk) rest.Int { return d.UsedMegabytes }),
		engine.CountColumn("total_megabytes", "All space.", func(d vsaapi.Disk) rest.Int { return d.TotalMegabytes }),
	},
}

var Disk = vsa.Type{DataSource: &diskData, Reads: vsa.Reads{engine.ReadUnder("disk", "agent", (*vsaapi.Client).Disks)}}
