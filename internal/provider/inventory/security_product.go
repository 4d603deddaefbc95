package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type securityProduct = vsaapi.SecurityProduct

var securityProductData = vsa.DataSource[securityProduct]{
	PluralName: "agent_security_products", Subject: "the antivirus, firewall and other security products that an audit found on one agent", Unkeyed: true, IgnoresOData: true,
	Caveat:  "The list is also empty for an agent that has had no audit.",
	Objects: engine.Under("agent_id", (*vsaapi.Client).SecurityProducts),
	Scope:   engine.RequiredID[securityProduct]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[securityProduct]{
		engine.TextColumn("name", "Name of the product.", func(s securityProduct) rest.Text { return s.Name }),
		engine.TextColumn("type", "Its kind, in VSA's words.", func(s securityProduct) rest.Text { return s.Type }),
		engine.TextColumn("manufacturer", "Who made it.", func(s securityProduct) rest.Text { return s.Manufacturer }),
		engine.TextColumn("version", "Its version.", func(s securityProduct) rest.Text { return s.Version }),
		engine.BoolColumn("active", "Whether it is switched on.", func(s securityProduct) rest.Bool { return s.Active }),
		engine.BoolColumn("up_to_date", "Whether it is up to date.", func(s securityProduct) rest.Bool { return s.UpToDate }),
	},
}

var SecurityProduct = vsa.Type{DataSource: &securityProductData, Reads: vsa.Reads{engine.ReadUnder("security product", "agent", (*vsaapi.Client).SecurityProducts)}}
