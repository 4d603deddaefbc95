package provider

import (
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var serviceDeskData = dataset[vsaapi.ServiceDesk]{
	many: "service_desks", subject: "service desks",
	objects: everyOne((*vsaapi.Client).ServiceDesks),
	columns: columns[vsaapi.ServiceDesk]{
		textColumn("id", "ID of the desk.", func(d vsaapi.ServiceDesk) rest.ID { return d.ID }),
		textColumn("name", "Name of the desk.", func(d vsaapi.ServiceDesk) rest.Text { return d.Name }),
		textColumn("prefix", "What its tickets' references start with.", func(d vsaapi.ServiceDesk) rest.Text { return d.Prefix }),
		textColumn("description", "Its description.", func(d vsaapi.ServiceDesk) rest.Text { return d.Description }),
	},
}

type ticket = vsaapi.Ticket

var ticketData = dataset[ticket]{
	many: "tickets", subject: "one service desk's tickets", caveat: "VSA has no list across desks.",
	objects: under("service_desk_id", (*vsaapi.Client).Tickets),
	scope:   requiredID[ticket]("service_desk_id", "ID of the service desk."),
	columns: columns[ticket]{
		textColumn("id", "ID of the ticket.", func(t ticket) rest.ID { return t.ID }),
		textColumn("ref", "The reference that people quote.", func(t ticket) rest.Text { return t.Ref }),
		textColumn("summary", "What it is about.", func(t ticket) rest.Text { return t.Summary }),
		textColumn("status", "Its status.", func(t ticket) rest.Text { return t.Status }),
		textColumn("stage", "Its stage.", func(t ticket) rest.Text { return t.Stage }),
		textColumn("priority", "Its priority.", func(t ticket) rest.Text { return t.Priority }),
		textColumn("severity", "Its severity.", func(t ticket) rest.Text { return t.Severity }),
		textColumn("category", "Its category.", func(t ticket) rest.Text { return t.Category }),
		textColumn("submitter", "Who opened it.", func(t ticket) rest.Text { return t.Submitter }),
		textColumn("submitter_email", "That person's e-mail address.", func(t ticket) rest.Text { return t.SubmitterEmail }),
		textColumn("assignee", "Who works on it.", func(t ticket) rest.Text { return t.Assignee }),
		textColumn("organization", "Name of its organization.", func(t ticket) rest.Text { return t.Organization }),
		textColumn("agent_id", "ID of the agent that it concerns.", func(t ticket) rest.ID { return t.AgentID }),
		timeColumn("created_at", "When it was opened.", func(t ticket) rest.Text { return t.Created }),
		timeColumn("modified_at", "When it last changed.", func(t ticket) rest.Text { return t.Modified }),
		timeColumn("due_at", "When it is due.", func(t ticket) rest.Text { return t.Due }),
		timeColumn("closed_at", "When it was closed.", func(t ticket) rest.Text { return t.Closed }),
	},
}
