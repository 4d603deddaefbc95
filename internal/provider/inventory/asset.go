package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type asset = vsaapi.Asset

var assetData = vsa.DataSource[asset]{
	PluralName: "assets", Subject: "assets: the devices that VSA has discovered, with or without an agent",
	Objects: engine.EveryOne((*vsaapi.Client).Assets),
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
}

var Asset = vsa.Type{DataSource: &assetData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).Assets)}}
