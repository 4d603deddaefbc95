package vsaapi

import (
	"context"
	"net/http"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// sendOnce is for a job that must not run twice. When the reply is lost it fails with ErrOutcomeUnknown.
func (c *Client) sendOnce(ctx context.Context, method, route string, body any) error {
	_, err := c.Write(ctx, rest.Request{Method: method, Route: route, Body: body, Resend: rest.IfThrottled})
	return err
}

// UpgradeAgent brings an agent's software up to the server's version.
func (c *Client) UpgradeAgent(ctx context.Context, agent rest.ID) error {
	return c.sendOnce(ctx, http.MethodPost, rest.Route("/assetmgmt/agent/upgrade/{}", agent), nil)
}

// CloseAlarm closes an alarm. The notes may be empty.
func (c *Client) CloseAlarm(ctx context.Context, alarm rest.ID, notes rest.Text) error {
	return c.sendOnce(ctx, http.MethodPut, rest.Route("/assetmgmt/alarms/{}/close", alarm), []pair{{"notes", notes}})
}

// AuditKinds are the three audits, as the routes name them.
var AuditKinds = []string{"baseline", "latest", "sysinfo"}

// RunAudit starts one audit, which may erase the agent's recurring audit of that kind.
func (c *Client) RunAudit(ctx context.Context, agent rest.ID, kind string) error {
	return c.sendOnce(ctx, http.MethodPut, rest.Route("/assetmgmt/audit/{}/{}/runnow", kind, string(agent)), nil)
}

// MayHaveRecurring is false for a new agent that this client has taken, until it gives it a schedule of that kind.
func (c *Client) MayHaveRecurring(agent rest.ID, kind string) bool {
	match, taken := c.TakenAgent(agent)
	_, scheduled := c.scheduledAudits.Load(string(agent) + "/" + kind)
	return !taken || !match.isNew || scheduled
}

// ScheduleAudit sets the agent's recurring audit of one kind. VSA can neither show nor cancel it.
func (c *Client) ScheduleAudit(ctx context.Context, agent rest.ID, kind string, s Schedule) error {
	c.scheduledAudits.Store(string(agent)+"/"+kind, true)
	timing := Schedule{Recurrence: s.Recurrence, Distribution: s.Distribution, Start: s.Start, Exclusion: s.Exclusion}
	return c.putSchedule(ctx, rest.Route("/assetmgmt/audit/{}/{}/schedule", kind, string(agent)), timing)
}
