package inventory

import (
	"context"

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

var environmentData = engine.Summary[vsaapi.Client, vsaapi.Environment]{
	Name: "environment", Verb: "read the server's environment", Columns: environmentColumns,
	Description: "Reads the VSA server's version, its time zone, and the version of the agent that it hands out.",
	Read: func(ctx context.Context, api *vsaapi.Client, _ engine.Query) (vsaapi.Environment, error) {
		return api.Environment(ctx)
	},
}

var Environment = vsa.Type{
	Framework: engine.Framework{DataSource: environmentData.New},
	Reads:     vsa.Reads{{Name: "environment", Target: (*vsaapi.Client).ProbeEnvironment}},
}
