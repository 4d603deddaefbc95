package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var viewData = vsa.DataSource[vsaapi.View]{
	Name: "view", PluralName: "views", Subject: "views", Caveat: "A view is a saved filter on agents, for `view_id` of `vsa_agents`.",
	Objects: engine.EveryOne((*vsaapi.Client).Views),
	Names:   []engine.Argument[vsaapi.View]{engine.ByOwnName("name", (*vsaapi.Client).Views)},
	Columns: engine.Columns[vsaapi.View]{
		engine.TextColumn("id", "ID of the view.", func(v vsaapi.View) rest.ID { return v.ID }),
		engine.TextColumn("name", "Name of the view.", func(v vsaapi.View) rest.Text { return v.Name }),
	},
}

var View = vsa.Type{
	DataSource: &viewData,
	Reads:      vsa.Reads{engine.ReadAll((*vsaapi.Client).Views), engine.ReadUnder("view's agent", "view", (*vsaapi.Client).AgentsInView)},
}
