package vsaapi

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// RunProcedure starts a procedure on an agent. It never sends the request
// twice: when the reply is lost it fails with ErrOutcomeUnknown.
func (c *Client) RunProcedure(ctx context.Context, agent, procedure rest.ID, prompts []Prompt) error {
	route := rest.Route("/automation/agentprocs/{}/{}/runnow", agent, procedure)
	if len(prompts) == 0 {
		return mayLackExecuteRight(c.sendOnce(ctx, http.MethodPut, route, nil))
	}
	// Kaseya's client sends prompts only to the newer route. A server that lacks it has run nothing.
	body := struct{ ScriptPrompts []Prompt }{prompts}
	err := c.sendOnce(ctx, http.MethodPut, route+"getid", body)
	if rest.HasStatus(err, http.StatusForbidden, http.StatusNotFound) {
		err = c.sendOnce(ctx, http.MethodPut, route, body)
	}
	return mayLackExecuteRight(err)
}

// ProcedureRun is a row of an agent's history. It has no id, and names its procedure only by name.
type ProcedureRun struct {
	ProcedureName rest.Text `json:"ScriptName"`
	At            rest.Text `json:"LastExecutionTime"`
	Status        rest.Text `json:"Status"`
	Admin         rest.Text `json:"Admin"`
}

// Outcome is how a run ended.
type Outcome string

// The outcomes. A status in other words than VSA's two is unknown.
const (
	Succeeded      Outcome = "succeeded"
	Failed         Outcome = "failed"
	UnknownOutcome Outcome = "unknown"
)

// Outcome reads the run's status.
func (r ProcedureRun) Outcome() Outcome {
	switch status := strings.ToLower(string(r.Status)); {
	case strings.Contains(status, "failed"):
		return Failed
	case strings.Contains(status, "success"):
		return Succeeded
	}
	return UnknownOutcome
}

func (r ProcedureRun) time() time.Time {
	at, _ := rest.ParseTime(r.At)
	return at
}

// ProcedureHistory is the runs on an agent. A server may keep only the last run of each procedure.
func (c *Client) ProcedureHistory(agent rest.ID) rest.Collection[ProcedureRun] {
	return rest.NewCollection(rest.Routes[ProcedureRun]{
		Client: c.Client, Noun: "procedure run", ListRoute: rest.Route("/automation/agentprocs/{}/history", agent),
		NameField: "ScriptName", NameOf: func(r ProcedureRun) rest.Text { return r.ProcedureName },
	})
}

// ProcedureRuns lists the matching rows of an agent's history, newest first.
func (c *Client) ProcedureRuns(ctx context.Context, agent rest.ID, filters ...rest.Where[ProcedureRun]) ([]ProcedureRun, error) {
	runs, err := c.ProcedureHistory(agent).List(ctx, filters...)
	slices.Reverse(runs) // Of two with one time, the later row is the later run.
	slices.SortStableFunc(runs, func(a, b ProcedureRun) int { return b.time().Compare(a.time()) })
	return runs, err
}

// RunBaseline is what VSA showed of a procedure on an agent before a run was sent. Only VSA's own times are
// compared with each other, because their zone is not known. It may be kept in state.
type RunBaseline struct {
	Agent         rest.ID   `json:"agent"`
	Procedure     rest.ID   `json:"procedure"`
	ProcedureName string    `json:"procedure_name"`
	Newest        time.Time `json:"newest,omitzero"`
	// RowsAtNewest counts the rows with that time.
	RowsAtNewest int `json:"rows_at_newest,omitempty"`
	// Scheduled holds the next times of the schedules that were there.
	Scheduled []rest.Text `json:"scheduled,omitempty"`
}

// ReadRunBaseline comes before RunProcedure.
func (c *Client) ReadRunBaseline(ctx context.Context, agent, procedure rest.ID) (RunBaseline, error) {
	name, err := c.procedureName(ctx, procedure)
	if err != nil {
		return RunBaseline{}, err
	}
	b := RunBaseline{Agent: agent, Procedure: procedure, ProcedureName: name}
	if b.Scheduled, err = c.pendingRuns(ctx, b); err != nil {
		return b, err
	}
	runs, err := c.runsSince(ctx, b)
	for _, run := range runs {
		if b.Newest = runs[0].time(); run.time().Equal(b.Newest) {
			b.RowsAtNewest++
		}
	}
	return b, err
}

func (c *Client) runsSince(ctx context.Context, b RunBaseline) ([]ProcedureRun, error) {
	return c.ProcedureRuns(ctx, b.Agent, c.ProcedureHistory(b.Agent).Named(b.ProcedureName), rest.NotLongBefore[ProcedureRun]("LastExecutionTime", b.Newest),
		rest.Matching(func(r ProcedureRun) bool { return !r.time().Before(b.Newest) }))
}

// pendingRuns returns the next times of the procedure's schedules that are new since the baseline, and may be one-off.
func (c *Client) pendingRuns(ctx context.Context, b RunBaseline) (times []rest.Text, err error) {
	schedules := c.Schedules(b.Agent)
	schedules = schedules.Unkeyed() // A procedure may have several rows.
	rows, err := schedules.List(ctx)
	for _, row := range rows {
		if row.ProcedureID == b.Procedure && !row.Recurrence.Repeats() && !slices.Contains(b.Scheduled, row.NextRun) {
			times = append(times, row.NextRun)
		}
	}
	if errors.Is(err, rest.ErrForbidden) {
		return nil, nil // The history alone must do.
	}
	return times, err
}

// AwaitRun waits, until the context ends, for the run that was sent after the baseline.
func (c *Client) AwaitRun(ctx context.Context, b RunBaseline) (ended ProcedureRun, err error) {
	err = c.WaitFor(ctx, func() (bool, error) {
		// While this run is listed as scheduled, a new row in the history is that of a run ahead of it.
		if pending, err := c.pendingRuns(ctx, b); err != nil || len(pending) > 0 {
			return false, err
		}
		runs, err := c.runsSince(ctx, b)
		if err != nil || len(runs) == 0 || !runs[0].time().After(b.Newest) && len(runs) <= b.RowsAtNewest {
			return false, err
		}
		ended = runs[0]
		return ended.Outcome() != UnknownOutcome, nil
	})
	return ended, err
}

// KeepUnfinishedRun holds the baseline of a run that an earlier process sent, under a name for its request.
func (c *Client) KeepUnfinishedRun(request string, b RunBaseline) { c.unfinishedRuns.Store(request, b) }

// TakeUnfinishedRun gives a kept baseline to one caller.
func (c *Client) TakeUnfinishedRun(request string) (RunBaseline, bool) {
	kept, _ := c.unfinishedRuns.LoadAndDelete(request)
	b, found := kept.(RunBaseline)
	return b, found
}
