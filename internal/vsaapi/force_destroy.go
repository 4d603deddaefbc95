package vsaapi

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// deleteHolder deletes something that may hold agents. Whether VSA would refuse or take the agents along is not
// documented, so the check is made here. With force the holder is tried first, so that a missing right or an
// outage costs no agent. How VSA words a refusal over agents is not recorded, so after any refusal they go.
func (c *Client) deleteHolder(ctx context.Context, force bool, agents []Agent, listErr error, remove func() error) error {
	agents = c.withoutDeleted(agents)
	switch {
	case listErr != nil && (!force || !errors.Is(listErr, rest.ErrForbidden)):
		return cannotTell("whether it holds agents", listErr)
	case len(agents) > 0 && !force:
		return advice.Errorf("it still holds agents (%d): %s", len(agents), rest.SomeOf(agents, c.Agents().Name)).
			Next("Move or delete them in the console, and apply again. To delete them with it instead, put it back in the configuration with force_destroy = true, " +
				"apply with -target for this resource, so that nothing else is made again, and remove it once more.")
	}
	err := remove()
	if len(agents) == 0 || !rest.Refused(err) {
		return err
	}
	// The one refusal on record. The children may be outside the VSA user's scope, where no list shows them.
	if strings.Contains(strings.ToLower(err.Error()), "child orgs") {
		return rest.WithNextStep(err, "Its agents were left alone. Delete or move its child organizations in the console, and apply again.")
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
