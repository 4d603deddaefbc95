package access

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var roleTypeData = vsa.DataSource[vsaapi.RoleType]{
	Name: "role_type", PluralName: "role_types", Subject: "role types", Caveat: "A role type is a licence class, which bounds what a role may be given.",
	Objects: engine.EveryOne((*vsaapi.Client).RoleTypes),
	Names:   []engine.Argument[vsaapi.RoleType]{engine.ByOwnName("name", (*vsaapi.Client).RoleTypes)},
	Columns: engine.Columns[vsaapi.RoleType]{
		engine.TextColumn("id", "ID of the role type.", func(r vsaapi.RoleType) rest.ID { return r.ID }),
		engine.TextColumn("name", "Name of the role type.", func(r vsaapi.RoleType) rest.Text { return r.Name }),
		engine.TextColumn("description", "What it is for.", func(r vsaapi.RoleType) rest.Text { return r.Description }),
	},
}

var RoleType = vsa.Type{DataSource: &roleTypeData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).RoleTypes)}, Review: consequence.RoleType}
