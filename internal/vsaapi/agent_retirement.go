package vsaapi

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// NoteBystanders records the namesakes of an account that is about to be retired. AwaitAgent cannot be sure of those:
// each may be the machine's successor, which started early, or another site's machine.
func (c *Client) NoteBystanders(ctx context.Context, m Machine, id rest.ID) error {
	rows, err := c.Agents().List(ctx, m.nameFilter(), m.place())
	if err != nil {
		return fmt.Errorf("looking for other agents of that name: %w", err)
	}
	var retired Agent
	if i := slices.IndexFunc(rows, func(a Agent) bool { return a.ID == id }); i >= 0 {
		retired = rows[i]
	}
	for _, a := range rows {
		if a.ID != id && m.isNamesake(a) && a.Status != agentNeverCheckedIn {
			c.accounts.noteBystander(bystander{a, retired})
		}
	}
	return nil
}

// KeepAgent leaves an account in VSA, and keeps AwaitAgent from taking it for the machine's successor.
func (c *Client) KeepAgent(ctx context.Context, id rest.ID) {
	row, _ := c.Agents().Get(ctx, string(id)) // Without the row, no later one passes for another machine's.
	c.accounts.note(id, accountEntry{kept, Match{Agent: row}})
}

// DeleteAgent deletes an account at once, and leaves the software on the machine.
func (c *Client) DeleteAgent(ctx context.Context, id rest.ID) error {
	err := c.Agents().DeleteWith(ctx, string(id), rest.Delete(rest.Route("/assetmgmt/agents/{}/False", id)))
	if err == nil {
		c.accounts.note(id, accountEntry{event: deleted})
	}
	if answered404(err) {
		return rest.WithNextStep(err, "VSA still shows the account. If it was deleted already, apply again after VSA's nightly purge, or run terraform state rm on the resource. "+
			"Otherwise check that the VSA user may delete agents.")
	}
	return err
}

func answered404(err error) bool {
	refusal, byVSA := errors.AsType[*rest.Error](err)
	return byVSA && refusal.Status == http.StatusNotFound
}

// UninstallAgent has the agent remove itself, and returns once its account is gone. VSA keeps the account until the
// agent checks in, so that of an offline one is deleted outright. It reports whether the agent was offline from the start.
func (c *Client) UninstallAgent(ctx context.Context, id rest.ID) (wasOffline bool, err error) {
	agent, err := c.Agents().Get(ctx, string(id))
	if err != nil {
		return false, rest.IgnoreNotFound(err)
	}
	if !agent.Status.Online() {
		return true, c.DeleteAgent(ctx, id)
	}
	if err := c.Agents().DeleteWith(ctx, string(id), rest.Delete(rest.Route("/assetmgmt/agents/{}/True", id))); err != nil {
		return false, err
	}
	var stillListed bool
	err = c.checkIns.Until(ctx, c.Agents(), []rest.Where[Agent]{rest.IDIs("AgentId", id, Agent.id), AgentsInOrganization(agent.OrganizationID)}, func(rows []Agent) (bool, error) {
		for _, row := range rows {
			if row.ID == id {
				stillListed = true
				return !row.Status.Online(), nil
			}
		}
		// A listing can miss a row, or the agent may have moved.
		row, err := c.Agents().Get(ctx, string(id))
		stillListed = err == nil
		return !row.Status.Online(), rest.IgnoreNotFound(err)
	})
	switch {
	case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled):
		return false, advice.Errorf("VSA was told to uninstall %s, and still shows it online: %w", agent.Name, err).
			Next("Destroy again to go on waiting; or apply on_destroy = \"delete\" first, which leaves the software.")
	case err != nil:
		return false, err
	case stillListed:
		// VSA has accepted the uninstall, so the right is there, and an account that it cannot delete only awaits the purge.
		if err := c.DeleteAgent(ctx, id); !answered404(err) {
			return false, err
		}
	}
	c.accounts.note(id, accountEntry{event: deleted})
	return false, nil
}

func (a Agent) id() rest.ID { return a.ID }
