package e2e

import (
	"fmt"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func cleanupSchedule(arguments ...string) string {
	return server + resourceBlock("vsa_agent_procedure_schedule.it", append(arguments, "agent_id = local.agent", `procedure_id = "630000001"`)...)
}

func TestAnImportedScheduleKeepsItsEndWhereTimesHaveNoZone(t *testing.T) {
	const (
		starts = `start = { date = "2090-01-04", time = "02:00" }`
		ends   = `recurrence = { unit = "days", end_date = "2090-06-01", end_time = "03:00" }`
	)
	p := start(t, vsasim.Switches{ZonelessTimestamps: true}, cleanupSchedule(starts, ends))
	p.apply()
	before := named(p, p.sim.Schedules, "Disk Cleanup")
	id := p.inState()["vsa_agent_procedure_schedule.it"].Attributes.ID
	p.run("state", "rm", "vsa_agent_procedure_schedule.it")

	p.configure(cleanupSchedule(starts, ends) + importBlock("vsa_agent_procedure_schedule.it", id))
	p.apply().says("1 imported, 0 added, 0 changed")
	p.configure(cleanupSchedule(starts, ends, "skip_if_offline = true"))
	p.apply().says("1 changed")
	equal(t, "the recurrence", fmt.Sprint(named(p, p.sim.Schedules, "Disk Cleanup").Recurrence), fmt.Sprint(before.Recurrence))
}

func TestADayThatSomeMonthsLackIsDoubted(t *testing.T) {
	p := start(t, vsasim.Switches{}, cleanupSchedule(`recurrence = { unit = "months", day_of_month = "31" }`))
	p.run("plan").says("no day 31", `"last day"`)
	p.configure(cleanupSchedule(`recurrence = { unit = "months", day_of_month = "last day" }`))
	p.run("plan").lacks("no day")
}
