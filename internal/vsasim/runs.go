package vsasim

import (
	"slices"
	"time"
)

var historyColumns = columns[ProcedureRun]{
	textField("ScriptName", func(r *ProcedureRun) string { return r.ProcedureName }).is(indexed),
	timeField("LastExecutionTime", func(r *ProcedureRun) time.Time { return r.FinishedAt }).is(indexed),
	textField("Status", func(r *ProcedureRun) string { return r.Status }).is(indexed),
	textField("Admin", fixed[ProcedureRun](Username)).is(indexed),
	attributes[ProcedureRun](),
}

type runBody struct{ ScriptPrompts []Prompt }

func (c *call) recordRun(agent *Agent, procedure *Procedure, prompts []Prompt) *ProcedureRun {
	defer c.finishRuns()
	if c.switches.OnePendingRun {
		c.ProcedureRuns.removeWhere(func(r *ProcedureRun) bool {
			return r.AgentID == agent.ID && r.ProcedureID == procedure.ID && r.Status == ""
		})
	}
	return c.ProcedureRuns.insert(ProcedureRun{
		AgentID: agent.ID, ProcedureID: procedure.ID, ProcedureName: procedure.Name, Prompts: prompts, At: c.now,
	})
}

// finishRuns ends the runs that have had their time. One on an offline agent waits for it.
func (c *call) finishRuns() {
	for _, run := range c.ProcedureRuns.rows {
		if run.Status != "" {
			continue
		}
		agent, procedure := c.Agents.byID[run.AgentID], orZero(c.Procedures.byID[run.ProcedureID])
		if agent == nil || !agent.checksIn() || c.now.Before(run.At.Add(procedure.Duration)) {
			continue
		}
		if run.FinishedAt, run.Status = c.now, "Success THEN"; procedure.Fails {
			run.Status = "Failed THEN in step 1"
		}
	}
}

func runNow(c *call, agent *Agent, procedure *Procedure) (reply, error) {
	var body runBody
	if c.request.Body != "" {
		var err error
		if body, err = decode[runBody](c); err != nil {
			return reply{}, err
		}
	}
	c.recordRun(agent, procedure, body.ScriptPrompts)
	return noContent(), nil
}

func runNowAndGetID(c *call, agent *Agent, procedure *Procedure) (reply, error) {
	if c.switches.NoRunNowGetID {
		return reply{}, errAccessDenied
	}
	body, err := decode[runBody](c)
	if err != nil {
		return reply{}, err
	}
	id := c.recordRun(agent, procedure, body.ScriptPrompts).ID
	return c.result(func() { c.scalar(kindDecimal, id) }), nil
}

func listProcedureHistory(c *call, agent *Agent) (reply, error) {
	var finished []*ProcedureRun
	for _, run := range c.ProcedureRuns.rows {
		if run.AgentID != agent.ID || run.Status == "" {
			continue
		}
		if c.switches.HistoryKeepsLastRun {
			finished = slices.DeleteFunc(finished, func(earlier *ProcedureRun) bool { return earlier.ProcedureID == run.ProcedureID })
		}
		finished = append(finished, run)
	}
	return listing(c, historyColumns, finished)
}

func listSchedules(c *call, agent *Agent) (reply, error) {
	rows := keep(c.Schedules.visible(c.now), func(s *Schedule) bool { return s.AgentID == agent.ID })
	for _, run := range c.ProcedureRuns.rows {
		if c.switches.RunNowIsListed && run.AgentID == agent.ID && run.Status == "" {
			rows = append(rows, &Schedule{
				AgentID: agent.ID, ProcedureID: run.ProcedureID, ProcedureName: run.ProcedureName, Prompts: run.Prompts,
				Recurrence: Recurrence{Repeat: "Never"}, Start: ScheduleStart{StartOn: run.At},
			})
		}
	}
	return listing(c, scheduleColumns, rows)
}
