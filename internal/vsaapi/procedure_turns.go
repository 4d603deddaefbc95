package vsaapi

import (
	"context"
	"errors"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// VSA may keep only one pending run of a procedure on an agent, and the rows of two runs look alike. So they take turns.

// runLog is what a client remembers of procedures. The zero value is ready.
type runLog struct {
	// names saves a listing of all procedures for each run.
	names sync.Map
	// underWay holds, for an agent and a procedure, the RunBaseline of a run that has not been seen to end.
	underWay sync.Map
}

func runKey(agent, procedure rest.ID) string { return string(agent + "/" + procedure) }

// ErrEarlierRunUnseen is an earlier run whose end cannot be waited for.
var ErrEarlierRunUnseen = errors.New("the agent's procedure history cannot be read")

// LockProcedure gives one run of a procedure on an agent its turn.
func (c *Client) LockProcedure(agent, procedure rest.ID) (unlock func()) {
	return c.ProcedureHistory(agent).Lock(runKey(agent, procedure))
}

// NoteRunUnderWay has the next run of the procedure on that agent wait for this one. A baseline that could not be read is zero.
func (c *Client) NoteRunUnderWay(agent, procedure rest.ID, b RunBaseline) {
	c.runs.underWay.Store(runKey(agent, procedure), b)
}

// AwaitEarlierRun returns once the run that NoteRunUnderWay was told of has ended.
func (c *Client) AwaitEarlierRun(ctx context.Context, agent, procedure rest.ID) error {
	noted, _ := c.runs.underWay.Load(runKey(agent, procedure))
	earlier, found := noted.(RunBaseline)
	switch {
	case !found:
		return nil
	case earlier.Agent == "":
		return ErrEarlierRunUnseen
	}
	if _, err := c.AwaitRun(ctx, earlier); err != nil {
		return advice.Errorf("this run was not sent, because an earlier run of procedure %q on agent %s has not ended, and VSA may keep only one of the two: %w", earlier.ProcedureName, agent, err).
			Next("Apply again once the agent's procedure history shows the earlier run. An offline agent runs it when it is back.")
	}
	c.runs.underWay.Delete(runKey(agent, procedure))
	return nil
}

func (c *Client) procedureName(ctx context.Context, procedure rest.ID) (string, error) {
	known, _ := c.runs.names.Load(procedure)
	if name, found := known.(string); found {
		return name, nil
	}
	found, err := c.Procedures().GetCached(ctx, string(procedure), nil)
	if err == nil {
		c.runs.names.Store(procedure, string(found.Name))
	}
	return string(found.Name), err
}
