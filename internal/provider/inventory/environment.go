package inventory

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var environmentColumns = engine.Columns[vsaapi.Environment]{
	engine.TextColumn("system_version", "Version of VSA.", func(e vsaapi.Environment) rest.Text { return e.SystemVersion }),
	engine.TextColumn("patch_level", "Its patch level.", func(e vsaapi.Environment) rest.Text { return e.PatchLevel }),
	engine.TextColumn("agent_version", "Version of the agent that it hands out.", func(e vsaapi.Environment) rest.Text { return e.AgentVersion }),
	engine.TextColumn("customer_id", "Kaseya's ID for the licence holder.", func(e vsaapi.Environment) rest.Text { return e.CustomerID }),
	engine.CountColumn("time_zone_offset", timeZoneOffsetDescription, func(e vsaapi.Environment) rest.Int { return e.TimeZoneOffset }),
}

type environmentSource struct{ vsa.ConfiguredDataSource }

func newEnvironmentSource() datasource.DataSource {
	return &environmentSource{vsa.ConfiguredDataSource{TypeName: "environment"}}
}

func (*environmentSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Reads the VSA server's version, its time zone, and the version of the agent that it hands out.", Attributes: environmentColumns.Attributes()}
}

func (s *environmentSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	environment, err := s.API.Environment(ctx)
	if s.Report(&resp.Diagnostics, "read the server's environment", err) {
		resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), environmentColumns.Values(environment))
	}
}

var Environment = vsa.Type{
	Framework: engine.Framework{DataSource: newEnvironmentSource},
	Reads:     vsa.Reads{{Name: "environment", Target: (*vsaapi.Client).ProbeEnvironment}},
}
