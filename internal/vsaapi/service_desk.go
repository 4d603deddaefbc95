package vsaapi

import "terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"

// ServiceDesk is a queue of tickets.
type ServiceDesk struct {
	ID          rest.ID   `json:"ServiceDeskId"`
	Name        rest.Text `json:"ServiceDeskName"`
	Prefix      rest.Text `json:"Prefix"`
	Description rest.Text `json:"Description"`
}

// ServiceDesks is every service desk.
func (c *Client) ServiceDesks() rest.Collection[ServiceDesk] {
	return rest.NewCollection(rest.Routes[ServiceDesk]{Client: c.Client, Noun: "service desk", ListRoute: "/automation/servicedesks", KeyOf: func(d ServiceDesk) string { return string(d.ID) }})
}

// Ticket is a service desk ticket, as listed.
type Ticket struct {
	ID             rest.ID   `json:"ServiceDeskTicketId"`
	Ref            rest.Text `json:"TicketRef"`
	Summary        rest.Text `json:"Summary"`
	Status         rest.Text `json:"TicketStatus"`
	Stage          rest.Text `json:"Stage"`
	Priority       rest.Text `json:"Priority"`
	Severity       rest.Text `json:"Severity"`
	Category       rest.Text `json:"Category"`
	Submitter      rest.Text `json:"Submitter"`
	SubmitterEmail rest.Text `json:"SubmitterEmail"`
	Assignee       rest.Text `json:"Assignee"`
	Organization   rest.Text `json:"Organization"`
	AgentID        rest.ID   `json:"AgentGuid"`
	Created        rest.Text `json:"CreatedDate"`
	Modified       rest.Text `json:"ModifiedDate"`
	Due            rest.Text `json:"Due"`
	Closed         rest.Text `json:"Closed"`
}

// Tickets is one desk's tickets. VSA has no list across desks.
func (c *Client) Tickets(desk rest.ID) rest.Collection[Ticket] {
	return rest.NewCollection(rest.Routes[Ticket]{Client: c.Client, Noun: "ticket", ListRoute: rest.Route("/automation/servicedesks/{}/tickets", desk), KeyOf: func(t Ticket) string { return string(t.ID) }})
}
