package vsasim

import (
	"slices"
	"strings"
	"time"
)

// The kinds of Job. The three audits are also the kinds of AuditSchedule.
const (
	JobBaselineAudit = "baseline"
	JobLatestAudit   = "latest"
	JobSystemAudit   = "sysinfo"
	JobPatchScan     = "patch scan"
	JobPatchInstall  = "patch install"
	JobUpgrade       = "upgrade"
)

// Job records one request for a one-off job on an agent, other than a procedure.
type Job struct {
	ID       string
	AgentID  string
	Kind     string
	PatchIDs []string
	At       time.Time
}

// AuditSchedule is the recurring audit of one kind on an agent. The API neither shows nor cancels it.
type AuditSchedule struct {
	ID           string
	AgentID      string
	Kind         string
	Recurrence   Recurrence
	Distribution Distribution
	Start        ScheduleStart
	Exclusion    Exclusion
}

func (c *call) recordJob(agent *Agent, kind string, patchIDs ...string) {
	c.Jobs.insert(Job{AgentID: agent.ID, Kind: kind, PatchIDs: patchIDs, At: c.now})
}

// withAudit reads a path that names a kind of audit and then an agent.
func withAudit(handle func(c *call, agent *Agent, kind string) (reply, error)) handler {
	return func(c *call) (reply, error) {
		kind := strings.ToLower(c.params[0])
		if !slices.Contains([]string{JobBaselineAudit, JobLatestAudit, JobSystemAudit}, kind) {
			return reply{}, errAccessDenied
		}
		agent, err := c.Agents.lookup(c.params[1], c.now)
		if err != nil {
			return reply{}, err
		}
		return handle(c, agent, kind)
	}
}

func (c *call) eraseAuditSchedule(agent *Agent, kind string) {
	c.AuditSchedules.removeWhere(func(s *AuditSchedule) bool { return s.AgentID == agent.ID && s.Kind == kind })
}

func runAudit(c *call, agent *Agent, kind string) (reply, error) {
	if c.switches.RunNowErasesSchedule {
		c.eraseAuditSchedule(agent, kind)
	}
	c.recordJob(agent, kind)
	return noContent(), nil
}

// scheduleAudit with no recurrence is one run, which is recorded to erase the recurring schedule.
func scheduleAudit(c *call, agent *Agent, kind string) (reply, error) {
	next, err := c.readSchedule()
	if err != nil {
		return reply{}, err
	}
	c.eraseAuditSchedule(agent, kind)
	if repeat := next.Recurrence.Repeat; repeat == "" || repeat == "Never" {
		c.recordJob(agent, kind)
		return noContent(), nil
	}
	c.AuditSchedules.insert(AuditSchedule{
		AgentID: agent.ID, Kind: kind, Recurrence: next.Recurrence, Distribution: next.Distribution, Start: next.Start, Exclusion: next.Exclusion,
	})
	return noContent(), nil
}

func upgradeAgent(c *call, agent *Agent) (reply, error) {
	c.recordJob(agent, JobUpgrade)
	return c.done(), nil
}
