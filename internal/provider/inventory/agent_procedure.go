package inventory

import (
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type procedure = vsaapi.Procedure

var procedureData = vsa.DataSource[procedure]{
	Name: "agent_procedure", PluralName: "agent_procedures", Subject: "agent procedures", Caveat: "VSA's API cannot create or change a procedure.",
	Objects: engine.EveryOne((*vsaapi.Client).Procedures),
	Names:   []engine.Argument[procedure]{engine.ByOwnName("name", (*vsaapi.Client).Procedures)},
	Scope: []engine.Argument[procedure]{{Name: "path", Description: "Only the procedures in this folder.", Where: func(folder string) rest.Where[procedure] {
		return rest.Matching(func(p procedure) bool {
			return rest.SameName(strings.Trim(string(p.Path), "/"), strings.Trim(folder, "/"))
		})
	}}},
	Columns: engine.Columns[procedure]{
		engine.TextColumn("id", "ID of the procedure.", func(p procedure) rest.ID { return p.ID }),
		engine.TextColumn("name", "Name of the procedure.", func(p procedure) rest.Text { return p.Name }),
		engine.TextColumn("path", "Its folder, with slashes.", func(p procedure) rest.Text { return p.Path }),
		engine.TextColumn("description", "What it does.", func(p procedure) rest.Text { return p.Description }),
	},
}

var Procedure = vsa.Type{
	DataSource: &procedureData,
	Reads: vsa.Reads{
		engine.ReadAll((*vsaapi.Client).Procedures),
		{Name: "procedure prompt", Under: "agent procedure", Target: (*vsaapi.Client).ProbePrompts, Optional: true},
	},
	Review: consequence.Procedure,
}
