package consequence

import (
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// jobNames are the actions' names. A task has its job's arguments under that name, and a review gives an action the same shape.
var jobNames = []string{"run_procedure", "run_audit", "scan_patches", "install_patches", "upgrade_agent", "close_alarm"}

// job is the work of a task, an action or a procedure run.
type job struct {
	name      string
	arguments effect.Value
	// ref is Side.Ref for an argument of the job.
	ref func(argument string) *effect.Object
}

func jobOf(s effect.Side) job {
	if !s.Get("procedure_id").Null() {
		return job{"run_procedure", s.Value, func(argument string) *effect.Object { return s.Ref(argument) }}
	}
	// A job that is unknown as a whole may turn out to be null, so one that is surely set comes first.
	i := slices.IndexFunc(jobNames, func(name string) bool { return !s.Get(name).Null() && !s.Get(name).Unknown() })
	if i < 0 {
		return job{arguments: effect.NewValue(nil, true), ref: func(string) *effect.Object { return nil }}
	}
	return job{jobNames[i], s.Get(jobNames[i]), func(argument string) *effect.Object { return s.Ref(jobNames[i], argument) }}
}

// jobLabel is effect.Traits.Label for a task or a procedure run.
func jobLabel(s effect.Side) string {
	j := jobOf(s)
	switch agent := j.ref("agent_id"); j.name {
	case "run_procedure":
		return fmt.Sprintf("the job to run %s on %s", j.ref("procedure_id"), agent)
	case "run_audit":
		return fmt.Sprintf("the job to run the %s on %s", auditName(j.arguments.Get("kind")), agent)
	case "scan_patches":
		return fmt.Sprintf("the job to scan %s for patches", agent)
	case "install_patches":
		return fmt.Sprintf("the job to install %s on %s", patchNames(j.arguments.Get("patches")), agent)
	case "upgrade_agent":
		return fmt.Sprintf("the job to upgrade %s", agent)
	case "close_alarm":
		if id := j.arguments.Get("alarm_id"); id.Known() {
			return fmt.Sprintf("the job to close the alarm with the id %q", id.Text())
		}
		return "the job to close an alarm that only the apply will know"
	}
	return "a job that the plan does not show"
}

func patchNames(patches effect.Value) string {
	if !patches.Known() {
		return "patches that only the apply will know"
	}
	var names []string
	for _, patch := range patches.Elements() {
		names = append(names, fmt.Sprintf("%q", patch.Text()))
	}
	return effect.Join(names)
}

// describeJob speaks of a task, an action or a procedure run that sends its job, or may.
func describeJob(p *effect.Plan, c *effect.Change) {
	unsure := ""
	switch {
	case c.Creates && c.Tainted && c.Before.Get("unfinished").Text() != "":
		unsure = ", unless it only goes on waiting for the last one"
	case c.Creates || c.Recreates():
	case c.MayRecreate():
		unsure = ", if what only the apply will know turns out to differ"
	default:
		return
	}
	line := p.Say(c, effect.Jobs, "Sends %s%s.", c.After.Label(), unsure)
	line.Possible = unsure != ""
	if agent := jobOf(c.After).ref("agent_id"); agent != nil {
		line.Customer, line.Objects = agent.Customer(), append(line.Objects, agent)
	}
}
