package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Data sources for the server itself.

const timeZoneOffsetDescription = "Offset of its time zone, as VSA gives it."

var tenantData = dataset[vsaapi.Tenant]{
	many: "tenants", subject: "the tenants that the user can see", ignoresOData: true,
	objects: everyOne((*vsaapi.Client).Tenants),
	columns: columns[vsaapi.Tenant]{
		textColumn("id", "ID of the tenant.", func(t vsaapi.Tenant) rest.ID { return t.ID }),
		textColumn("ref", "Its name.", func(t vsaapi.Tenant) rest.Text { return t.Ref }),
		textColumn("type", "Its type.", func(t vsaapi.Tenant) rest.Text { return t.Type }),
		countColumn("time_zone_offset", timeZoneOffsetDescription, func(t vsaapi.Tenant) rest.Int { return t.TimeZoneOffset }),
	},
}

var environmentColumns = columns[vsaapi.Environment]{
	textColumn("system_version", "Version of VSA.", func(e vsaapi.Environment) rest.Text { return e.SystemVersion }),
	textColumn("patch_level", "Its patch level.", func(e vsaapi.Environment) rest.Text { return e.PatchLevel }),
	textColumn("agent_version", "Version of the agent that it hands out.", func(e vsaapi.Environment) rest.Text { return e.AgentVersion }),
	textColumn("customer_id", "Kaseya's ID for the licence holder.", func(e vsaapi.Environment) rest.Text { return e.CustomerID }),
	countColumn("time_zone_offset", timeZoneOffsetDescription, func(e vsaapi.Environment) rest.Int { return e.TimeZoneOffset }),
}

type environmentSource struct{ linkedSource }

func newEnvironmentSource() datasource.DataSource {
	return &environmentSource{linkedSource{name: "environment"}}
}

func (*environmentSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Describes the server.", Attributes: environmentColumns.attributes()}
}

func (s *environmentSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	environment, err := s.Client.Environment(ctx)
	if s.report(&resp.Diagnostics, "read the server's environment", err) {
		resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), environmentColumns.values(environment))
	}
}
