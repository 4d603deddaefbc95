package vsasim

import (
	"regexp"
	"strings"
	"time"
)

// scheduleColumns join the documented row to the one that a client read from a live server. That row has a Recurrence
// of unknown type, which OnlyAttestedFields sends as null.
var scheduleColumns = columns[Schedule]{
	intIDField("AgentProcedureId", func(s *Schedule) string { return s.ProcedureID }).is(filterable),
	textField("AgentProcedureName", func(s *Schedule) string { return s.ProcedureName }),
	timeField("NextExecTime", func(s *Schedule) time.Time { return s.Start.StartOn }).is(sortable),
	textField("Status", fixed[Schedule]("Scheduled")),
	textField("Admin", fixed[Schedule](Username)),
	decimalField("AgentId", func(s *Schedule) string { return s.AgentID }).is(filterable | unattested),
	boolField("ServerTimeZone", func(s *Schedule) bool { return s.ServerTimeZone }).is(unattested),
	boolField("SkipIfOffLine", func(s *Schedule) bool { return s.SkipIfOffline }).is(unattested),
	boolField("PowerUpIfOffLine", func(s *Schedule) bool { return s.PowerUpIfOffline }).is(unattested),
	arrayField("ScriptPrompts", promptColumns, func(s *Schedule) []Prompt { return s.Prompts }).is(unattested),
	objectField("Recurrence", recurrenceColumns, func(s *Schedule) *Recurrence { return &s.Recurrence }).is(unattested),
	nullField[Schedule]("Recurrence").when(func(s Switches) bool { return s.OnlyAttestedFields }),
	objectField("Distribution", distributionColumns, func(s *Schedule) *Distribution { return &s.Distribution }).is(unattested),
	objectField("Start", startColumns, func(s *Schedule) *ScheduleStart { return &s.Start }).is(unattested),
	objectField("Exclusion", exclusionColumns, func(s *Schedule) *Exclusion { return &s.Exclusion }).is(unattested),
	attributes[Schedule](),
}

var recurrenceColumns = columns[Recurrence]{
	textField("Repeat", func(r *Recurrence) string { return r.Repeat }),
	optionalIntField("Times", func(r *Recurrence) int { return r.Times }),
	textField("DaysOfWeek", func(r *Recurrence) string { return r.DaysOfWeek }),
	textField("DayOfMonth", func(r *Recurrence) string { return r.DayOfMonth }),
	optionalIntField("SpecificDayOfMonth", func(r *Recurrence) int { return r.SpecificDayOfMonth }),
	textField("MonthOfYear", func(r *Recurrence) string { return r.MonthOfYear }),
	textField("EndAt", func(r *Recurrence) string { return r.EndAt }),
	timeField("EndOn", func(r *Recurrence) time.Time { return r.EndOn }),
	optionalIntField("EndAfterIntervalTimes", func(r *Recurrence) int { return r.EndAfterIntervalTimes }),
}

var distributionColumns = columns[Distribution]{
	textField("Interval", func(d *Distribution) string { return d.Interval }),
	intField("Magnitude", func(d *Distribution) int { return d.Magnitude }),
}

var startColumns = columns[ScheduleStart]{
	timeField("StartOn", func(s *ScheduleStart) time.Time { return s.StartOn }),
	textField("StartAt", func(s *ScheduleStart) string { return s.StartAt }),
}

var exclusionColumns = columns[Exclusion]{
	textField("From", func(e *Exclusion) string { return e.From }),
	textField("To", func(e *Exclusion) string { return e.To }),
}

type scheduleBody struct {
	ServerTimeZone, SkipIfOffline, PowerUpIfOffline, SchedInAgentTime wireBool

	Recurrence struct {
		Repeat, DaysOfWeek, DayOfMonth, MonthOfYear, EndAt string
		Times, EndAfterIntervalTimes                       wireInt
		SpecificDayOfMonth                                 *wireInt
		EndOn                                              wireTime
	}
	Distribution struct {
		Interval  string
		Magnitude wireInt
	}
	Start struct {
		StartOn wireTime
		StartAt string
	}
	Exclusion     Exclusion
	ScriptPrompts []Prompt
}

const minutesInDay = 24 * 60

var minutesIn = map[string]int{
	"Minutes": 1, "Hours": 60, "Days": minutesInDay, "Weeks": 7 * minutesInDay, "Months": 31 * minutesInDay, "Years": 366 * minutesInDay,
}

const weekdays = `(Sun|Mon|Tues|Wednes|Thurs|Fri|Satur)day`

var (
	oneWeekday = regexp.MustCompile(`^` + weekdays + `$`)
	dayOfMonth = regexp.MustCompile(`^(First|Second|Third|Fourth|Last)(` + weekdays + `|WeekDay|WeekendDay|Day)$`)
	timeOfDay  = regexp.MustCompile(`^T?([01]\d|2[0-3])[0-5]\d$`)
	months     = strings.Fields("January February March April May June July August September October November December")
)

func (b *scheduleBody) validate(switches Switches) error {
	recurrence := &b.Recurrence
	if recurrence.DayOfMonth != "" && recurrence.SpecificDayOfMonth != nil {
		return badRequest("DayOfMonth and SpecificDayOfMonth cannot both be set.")
	}
	if recurrence.EndAt != "" && strings.HasPrefix(recurrence.EndAt, "T") != switches.EndAtWantsT {
		return badRequest("'%s' is not a valid EndAt.", recurrence.EndAt)
	}
	if switches.ScheduleNeedsEnd && recurrence.Repeat != "" && (recurrence.EndAt == "" || time.Time(recurrence.EndOn).IsZero()) {
		return badRequest("EndOn and EndAt are required.")
	}
	interval := minutesIn[recurrence.Repeat] * max(1, int(recurrence.Times))
	if interval > 0 && minutesIn[b.Distribution.Interval]*int(b.Distribution.Magnitude) > interval {
		return badRequest("The distribution window may not exceed the recurrence interval.")
	}
	return firstError(
		oneOf("Repeat", recurrence.Repeat, []string{"Never", "Minutes", "Hours", "Days", "Weeks", "Months", "Years"}),
		matching("DaysOfWeek", recurrence.DaysOfWeek, oneWeekday),
		matching("DayOfMonth", recurrence.DayOfMonth, dayOfMonth),
		oneOf("MonthOfYear", recurrence.MonthOfYear, months),
		oneOf("Interval", b.Distribution.Interval, []string{"Minutes", "Hours", "Days"}),
		matching("EndAt", recurrence.EndAt, timeOfDay),
		matching("StartAt", b.Start.StartAt, timeOfDay),
		matching("From", b.Exclusion.From, timeOfDay),
		matching("To", b.Exclusion.To, timeOfDay),
	)
}

func (b *scheduleBody) schedule() Schedule {
	return Schedule{
		ServerTimeZone:   bool(b.ServerTimeZone),
		SkipIfOffline:    bool(b.SkipIfOffline),
		PowerUpIfOffline: bool(b.PowerUpIfOffline),
		SchedInAgentTime: bool(b.SchedInAgentTime),
		Recurrence: Recurrence{
			Repeat:                b.Recurrence.Repeat,
			Times:                 int(b.Recurrence.Times),
			DaysOfWeek:            b.Recurrence.DaysOfWeek,
			DayOfMonth:            b.Recurrence.DayOfMonth,
			SpecificDayOfMonth:    int(orZero(b.Recurrence.SpecificDayOfMonth)),
			MonthOfYear:           b.Recurrence.MonthOfYear,
			EndAt:                 b.Recurrence.EndAt,
			EndOn:                 time.Time(b.Recurrence.EndOn),
			EndAfterIntervalTimes: int(b.Recurrence.EndAfterIntervalTimes),
		},
		Distribution: Distribution{b.Distribution.Interval, int(b.Distribution.Magnitude)},
		Start:        ScheduleStart{time.Time(b.Start.StartOn), b.Start.StartAt},
		Exclusion:    b.Exclusion,
		Prompts:      b.ScriptPrompts,
	}
}

func scheduleOf(agent *Agent, procedure *Procedure) func(*Schedule) bool {
	return func(s *Schedule) bool { return s.AgentID == agent.ID && s.ProcedureID == procedure.ID }
}

func (c *call) readSchedule() (Schedule, error) {
	body, err := decode[scheduleBody](c)
	return body.schedule(), firstError(err, body.validate(c.switches))
}

func scheduleProcedure(c *call, agent *Agent, procedure *Procedure) (reply, error) {
	next, err := c.readSchedule()
	if err != nil {
		return reply{}, err
	}
	if !c.switches.SchedulePutAddsRow {
		c.Schedules.removeWhere(scheduleOf(agent, procedure))
	}
	next.AgentID, next.ProcedureID, next.Body = agent.ID, procedure.ID, c.request.Body
	c.Schedules.insert(next)
	return noContent(), nil
}

func cancelSchedule(c *call, agent *Agent, procedure *Procedure) (reply, error) {
	if !c.Schedules.has(scheduleOf(agent, procedure)) {
		return reply{}, c.Schedules.notFound()
	}
	c.Schedules.removeWhere(scheduleOf(agent, procedure))
	return noContent(), nil
}
