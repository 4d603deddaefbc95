package inventory

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type license = vsaapi.License

var licenseData = vsa.DataSource[license]{
	PluralName: "agent_licenses", Subject: "the software licences that an audit found on one agent", Unkeyed: true, IgnoresOData: true,
	Caveat:  "Their keys are hidden in plans, but are stored in the state.",
	Objects: engine.Under("agent_id", (*vsaapi.Client).Licenses),
	Scope:   engine.RequiredID[license]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[license]{
		engine.TextColumn("product_name", "The licensed product.", func(l license) rest.Text { return l.ProductName }),
		engine.TextColumn("publisher", "Who publishes it.", func(l license) rest.Text { return l.Publisher }),
		engine.TextColumn("version", "Its version.", func(l license) rest.Text { return l.Version }),
		engine.TimeColumn("installed_at", "When it was installed.", func(l license) rest.Text { return l.InstalledAt }),
		secretColumn("product_key", "Its product key.", func(l license) rest.Text { return l.ProductKey }),
		secretColumn("license_code", "Its licence code.", func(l license) rest.Text { return l.Code }),
	},
}

func secretColumn(name, description string, of func(license) rest.Text) engine.Column[license] {
	column := engine.TextColumn(name, description, of)
	column.Attribute = schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: description}
	return column
}

var License = vsa.Type{DataSource: &licenseData, Reads: vsa.Reads{engine.ReadUnder("licence", "agent", (*vsaapi.Client).Licenses)}}
