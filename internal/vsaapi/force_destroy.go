package vsaapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// aboutAgents matches a refusal that gives agents as its reason. The real wording is not recorded.
var aboutAgents = regexp.MustCompile(`(?i)\bagents?\b|\bmachines\b|\bmachine (id|account)`)

func refusedForAgents(err error) bool {
	refusal, byVSA := errors.AsType[*rest.Error](err)
	return byVSA && rest.Refused(err) && aboutAgents.MatchString(refusal.Text) && !strings.Contains(strings.ToLower(refusal.Text), "child org")
}

// deleteHolder deletes something that may hold agents. Whether VSA would refuse
// or take the agents along is not documented, so the check is made here. Agents
// are deleted one by one only when VSA itself says that they are in the way.
func (c *Client) deleteHolder(ctx context.Context, force bool, agents []Agent, listErr error, remove func() error) error {
	agents = c.withoutDeleted(agents)
	switch {
	case listErr != nil && (!force || !errors.Is(listErr, rest.ErrForbidden)):
		return fmt.Errorf("cannot tell whether it holds agents: %w", listErr)
	case len(agents) > 0 && !force:
		return advice.Errorf("it still holds agents (%d): %s", len(agents), rest.SomeOf(agents, c.Agents().Name)).
			Next("Move or delete them in the console; or, to delete them with it, set force_destroy = true and apply that before destroying.")
	}
	err := remove()
	if len(agents) == 0 || !rest.Refused(err) {
		return err
	}
	if !refusedForAgents(err) {
		return rest.WithNextStep(err, "Its agents were left alone, since VSA's message does not name them as the reason. "+
			"Mend what it names. If that is the agents after all, delete them in the console. Then apply again.")
	}
	for _, agent := range agents {
		if err := c.DeleteAgent(ctx, agent.ID); err != nil {
			return err
		}
	}
	// VSA purges a deleted agent a little later.
	waitErr := c.Poll(ctx, rest.LongestLag/2, func() (bool, error) {
		err = remove()
		return !rest.Refused(err), nil
	})
	return cmp.Or(waitErr, err)
}
