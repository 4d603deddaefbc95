package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var ServiceDesk = listed((*vsaapi.Client).ServiceDesks, vsa.DataSource[vsaapi.ServiceDesk]{
	PluralName: "service_desks", Subject: "the desks of VSA's Service Desk module", Caveat: "Give a desk's ID to `vsa_tickets` to read its tickets.",
	Columns: engine.Columns[vsaapi.ServiceDesk]{
		engine.TextColumn("id", "ID of the desk.", func(d vsaapi.ServiceDesk) rest.ID { return d.ID }),
		engine.TextColumn("name", "Name of the desk.", func(d vsaapi.ServiceDesk) rest.Text { return d.Name }),
		engine.TextColumn("prefix", "What its tickets' references start with.", func(d vsaapi.ServiceDesk) rest.Text { return d.Prefix }),
		engine.TextColumn("description", "Its description.", func(d vsaapi.ServiceDesk) rest.Text { return d.Description }),
	},
})

type ticket = vsaapi.Ticket

var ticketData = vsa.DataSource[ticket]{
	PluralName: "tickets", Subject: "one service desk's tickets", Caveat: "VSA has no list across desks.",
	Objects: engine.Under("service_desk_id", (*vsaapi.Client).Tickets),
	Scope:   engine.RequiredID[ticket]("service_desk_id", "ID of the service desk."),
	Columns: engine.Columns[ticket]{
		engine.TextColumn("id", "ID of the ticket.", func(t ticket) rest.ID { return t.ID }),
		engine.TextColumn("ref", "The reference that people quote.", func(t ticket) rest.Text { return t.Ref }),
		engine.TextColumn("summary", "What it is about.", func(t ticket) rest.Text { return t.Summary }),
		engine.TextColumn("status", "Its status.", func(t ticket) rest.Text { return t.Status }),
		engine.TextColumn("stage", "Its stage.", func(t ticket) rest.Text { return t.Stage }),
		engine.TextColumn("priority", "Its priority.", func(t ticket) rest.Text { return t.Priority }),
		engine.TextColumn("severity", "Its severity.", func(t ticket) rest.Text { return t.Severity }),
		engine.TextColumn("category", "Its category.", func(t ticket) rest.Text { return t.Category }),
		engine.TextColumn("submitter", "Who opened it.", func(t ticket) rest.Text { return t.Submitter }),
		engine.TextColumn("submitter_email", "That person's e-mail address.", func(t ticket) rest.Text { return t.SubmitterEmail }),
		engine.TextColumn("assignee", "Who works on it.", func(t ticket) rest.Text { return t.Assignee }),
		engine.TextColumn("organization", "Name of its organization.", func(t ticket) rest.Text { return t.Organization }),
		engine.TextColumn("agent_id", "ID of the agent that it concerns.", func(t ticket) rest.ID { return t.AgentID }),
		engine.TimeColumn("created_at", "When it was opened.", func(t ticket) rest.Text { return t.Created }),
		engine.TimeColumn("modified_at", "When it last changed.", func(t ticket) rest.Text { return t.Modified }),
		engine.TimeColumn("due_at", "When it is due.", func(t ticket) rest.Text { return t.Due }),
		engine.TimeColumn("closed_at", "When it was closed.", func(t ticket) rest.Text { return t.Closed }),
	},
}

var Ticket = vsa.Type{DataSource: &ticketData, Reads: vsa.Reads{engine.ReadUnder("ticket", "service desk", (*vsaapi.Client).Tickets)}}
