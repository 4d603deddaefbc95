package vsaapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// deleteHolder deletes something that may hold agents. Whether VSA would refuse
// or take the agents along is not documented, so the check is made here.
func (c *Client) deleteHolder(ctx context.Context, force bool, agents []Agent, listErr error, remove func() error) error {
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
	for _, agent := range agents {
		// False: the account goes, and the software stays on the machine.
		if err := c.Delete(ctx, rest.Route("/assetmgmt/agents/{}/False", agent.ID)); err != nil {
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
