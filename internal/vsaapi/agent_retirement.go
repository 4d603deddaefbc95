package vsaapi

import (
	"context"
	"errors"
	"slices"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// accountEvent is what this client last did with an agent's account.
type accountEvent int

const (
	taken accountEvent = iota + 1
	kept
	deleted
)

// accountLog lets the destroys and creates of one apply know of each other. The zero value is ready.
type accountLog struct{ events sync.Map }

func (l *accountLog) note(id rest.ID, event accountEvent) { l.events.Store(id, event) }

func (l *accountLog) is(id rest.ID, event accountEvent) bool {
	last, _ := l.events.Load(id)
	return last == event
}

func (l *accountLog) wasReleased(id rest.ID) bool { return l.is(id, kept) || l.is(id, deleted) }

// withoutDeleted drops the accounts that this client has deleted, which VSA may list until its nightly purge.
func (c *Client) withoutDeleted(agents []Agent) []Agent {
	return slices.DeleteFunc(agents, func(a Agent) bool { return c.accounts.is(a.ID, deleted) && !a.Status.Online() })
}

// AgentWasTaken reports whether AwaitAgent has just returned this agent, which so has a new owner.
func (c *Client) AgentWasTaken(id rest.ID) bool { return c.accounts.is(id, taken) }

// KeepAgent leaves an account in VSA, and keeps AwaitAgent from taking it for the machine's successor.
func (c *Client) KeepAgent(id rest.ID) { c.accounts.note(id, kept) }

// DeleteAgent deletes an account at once, and leaves the software on the machine.
func (c *Client) DeleteAgent(ctx context.Context, id rest.ID) error {
	err := c.Agents().DeleteWith(ctx, string(id), rest.Delete(rest.Route("/assetmgmt/agents/{}/False", id)))
	if err == nil {
		c.accounts.note(id, deleted)
	}
	return err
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
		return false, c.DeleteAgent(ctx, id)
	}
	c.accounts.note(id, deleted)
	return false, nil
}

func (a Agent) id() rest.ID { return a.ID }
