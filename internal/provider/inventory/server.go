package inventory

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var Environment = summarized(vsa.Reads{{Name: "environment", Target: (*vsaapi.Client).ProbeEnvironment}}, engine.Summary[vsaapi.Client, vsaapi.Environment]{
	Name: "environment", Verb: "read the server's environment",
	Description: "Reads the VSA server's version, its time zone, and the version of the agent that it hands out.",
	Columns: engine.Columns[vsaapi.Environment]{
		engine.TextColumn("system_version", "Version of VSA.", func(e vsaapi.Environment) rest.Text { return e.SystemVersion }),
		engine.TextColumn("patch_level", "Its patch level.", func(e vsaapi.Environment) rest.Text { return e.PatchLevel }),
		engine.TextColumn("agent_version", "Version of the agent that it hands out.", func(e vsaapi.Environment) rest.Text { return e.AgentVersion }),
		engine.TextColumn("customer_id", "Kaseya's ID for the licence holder.", func(e vsaapi.Environment) rest.Text { return e.CustomerID }),
		engine.CountColumn("time_zone_offset", timeZoneOffsetDescription, func(e vsaapi.Environment) rest.Int { return e.TimeZoneOffset }),
	},
	Read: func(ctx context.Context, api *vsaapi.Client, _ engine.Values) (vsaapi.Environment, error) {
		return api.Environment(ctx)
	},
})

const timeZoneOffsetDescription = "Offset of its time zone, as VSA gives it."

var tenantData = vsa.DataSource[vsaapi.Tenant]{
	PluralName: "tenants", Subject: "the tenants that the VSA account can see. A tenant is one service provider's part of a shared server", IgnoresOData: true,
	Caveat:  "An account that may not manage tenants sees only its own.",
	Objects: engine.EveryOne((*vsaapi.Client).Tenants),
	Columns: engine.Columns[vsaapi.Tenant]{
		engine.TextColumn("id", "ID of the tenant.", func(t vsaapi.Tenant) rest.ID { return t.ID }),
		engine.TextColumn("ref", "Its name.", func(t vsaapi.Tenant) rest.Text { return t.Ref }),
		engine.TextColumn("type", "Its type.", func(t vsaapi.Tenant) rest.Text { return t.Type }),
		engine.CountColumn("time_zone_offset", timeZoneOffsetDescription, func(t vsaapi.Tenant) rest.Int { return t.TimeZoneOffset }),
	},
}

var Tenant = vsa.Type{DataSource: &tenantData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).OwnTenant)}}
