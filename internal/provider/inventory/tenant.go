package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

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
