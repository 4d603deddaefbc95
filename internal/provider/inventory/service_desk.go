package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var serviceDeskData = vsa.DataSource[vsaapi.ServiceDesk]{
	PluralName: "service_desks", Subject: "the desks of VSA's Service Desk module", Caveat: "Give a desk's ID to `vsa_tickets` to read its tickets.",
	Objects: engine.EveryOne((*vsaapi.Client).ServiceDesks),
	Columns: engine.Columns[vsaapi.ServiceDesk]{
		engine.TextColumn("id", "ID of the desk.", func(d vsaapi.ServiceDesk) rest.ID { return d.ID }),
		engine.TextColumn("name", "Name of the desk.", func(d vsaapi.ServiceDesk) rest.Text { return d.Name }),
		engine.TextColumn("prefix", "What its tickets' references start with.", func(d vsaapi.ServiceDesk) rest.Text { return d.Prefix }),
		engine.TextColumn("description", "Its description.", func(d vsaapi.ServiceDesk) rest.Text { return d.Description }),
	},
}

var ServiceDesk = vsa.Type{DataSource: &serviceDeskData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).ServiceDesks)}}
