package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type application = vsaapi.Application

var applicationData = vsa.DataSource[application]{
	PluralName: "agent_applications", Subject: "the programs that an audit found on one agent", Unkeyed: true,
	Objects: engine.Under("agent_id", (*vsaapi.Client).Applications),
	Scope:   engine.RequiredID[application]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[application]{
		engine.TextColumn("name", "File name of the program.", func(a application) rest.Text { return a.Name }),
		engine.TextColumn("description", "Its description.", func(a application) rest.Text { return a.Description }),
		engine.TextColumn("version", "Its version.", func(a application) rest.Text { return a.Version }),
		engine.TextColumn("manufacturer", "Who made it.", func(a application) rest.Text { return a.Manufacturer }),
		engine.TextColumn("product_name", "The product that it is a part of.", func(a application) rest.Text { return a.ProductName }),
		engine.TextColumn("directory", "Its folder.", func(a application) rest.Text { return a.Directory }),
		engine.CountColumn("size", "Its size, in VSA's unit.", func(a application) rest.Int { return a.Size }),
		engine.TimeColumn("modified_at", "When the file last changed.", func(a application) rest.Text { return a.LastModified }),
	},
}

var Application = vsa.Type{DataSource: &applicationData, Reads: vsa.Reads{engine.ReadUnder("application", "agent", (*vsaapi.Client).Applications)}}
