package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const (
	never       = "Never"
	stampLayout = "2006-01-02T15:04:05.000Z"
)

type windowUnit struct {
	wire   rest.Text
	suffix string
	length time.Duration
}

var windowUnits = []windowUnit{{"Days", "d", day}, {"Hours", "h", time.Hour}, {"Minutes", "m", time.Minute}}

func moment(date, clock rest.Text) time.Time {
	midnight, _ := time.Parse(time.DateOnly, string(date))
	sinceMidnight, _ := parseTime(clock)
	return midnight.Add(sinceMidnight)
}

func formatted(t time.Time, layout string) rest.Text { return rest.Text(t.Format(layout)) }

func wireTime(clock rest.Text) rest.Text { return formatted(moment(vsaapi.NoEndDate, clock), "T1504") }

// Schedule returns what VSA is sent, but for the procedure and the prompts. The timetable has been checked.
func (t Timetable) Schedule() vsaapi.Schedule {
	schedule := vsaapi.Schedule{
		ServerTimeZone:   rest.Set(rest.Bool(t.TimeZone.Value == ServerTime)),
		InAgentTime:      rest.Set(rest.Bool(t.TimeZone.Value == AgentTime)),
		SkipIfOffline:    rest.Set(t.SkipIfOffline.Value),
		PowerUpIfOffline: rest.Set(t.PowerUpIfOffline.Value),
		Recurrence:       t.Recurrence.Value.wire(),
		Distribution:     rest.Set(vsaapi.Distribution{Interval: "Minutes"}),
	}
	if window, err := parseWindow(t.Window.Value); err == nil {
		unit := windowUnits[slices.IndexFunc(windowUnits, func(u windowUnit) bool { return window%u.length == 0 })]
		schedule.Distribution = rest.Set(vsaapi.Distribution{Interval: unit.wire, Magnitude: rest.Int(window / unit.length)})
	}
	if start := t.Start.Value; start.Date.Value != "" {
		schedule.Start = rest.Set(vsaapi.Start{On: formatted(moment(start.Date.Value, start.Time.Value), stampLayout), At: wireTime(start.Time.Value)})
	}
	if exclusion := t.Exclusion.Value; exclusion.From.Value != "" {
		schedule.Exclusion = rest.Set(vsaapi.Exclusion{From: wireTime(exclusion.From.Value), To: wireTime(exclusion.To.Value)})
	}
	return schedule
}

func (r Recurrence) wire() vsaapi.Recurrence {
	ordinal, kind := splitDayOfMonth(r.DayOfMonth.Value)
	wire := vsaapi.Recurrence{
		Repeat:             cmp.Or(units.spell(r.Unit.Value), never),
		DaysOfWeek:         weekdays.spell(r.DayOfWeek.Value),
		DayOfMonth:         ordinal + kind,
		SpecificDayOfMonth: rest.Int(dayNumber(r.DayOfMonth.Value)),
		MonthOfYear:        months.spell(r.Month.Value),
		EndAfter:           r.EndAfter.Value,
	}
	if r.EndDate.Value != "" {
		wire.EndOn, wire.EndAt = formatted(r.end(), stampLayout), formatted(r.end(), "1504")
	}
	if wire.Repeat != never {
		wire.Times = r.every()
	}
	return wire
}

// Of returns as much of a timetable as a listed schedule shows.
func Of(s vsaapi.Schedule) Timetable {
	t := Timetable{SkipIfOffline: s.SkipIfOffline, PowerUpIfOffline: s.PowerUpIfOffline, Recurrence: recurrenceOf(inStartsZone(s))}
	switch {
	case bool(s.ServerTimeZone.Value):
		t.TimeZone = phrase(ServerTime)
	case bool(s.InAgentTime.Value):
		t.TimeZone = phrase(AgentTime)
	case s.ServerTimeZone.Present && s.InAgentTime.Present:
		t.TimeZone = phrase("")
	}
	if t.Window.Present = s.Distribution.Present; s.Distribution.Value.Magnitude > 0 {
		i := slices.IndexFunc(windowUnits, func(u windowUnit) bool { return rest.SameName(u.wire, s.Distribution.Value.Interval) })
		if t.Window.Present = i >= 0; i >= 0 {
			t.Window = phrase(fmt.Sprint(s.Distribution.Value.Magnitude, windowUnits[i].suffix))
		}
	}
	if date, clock := dateAndTime(s.Start.Value.On, s.Start.Value.At); date != "" {
		t.Start = rest.Set(Start{Date: phrase(date), Time: phrase(clock)})
	}
	if from, to := clockOf(s.Exclusion.Value.From), clockOf(s.Exclusion.Value.To); s.Exclusion.Present {
		t.Exclusion = rest.Set(Exclusion{From: phrase(from), To: phrase(to)})
	}
	t.Prompts.Present = s.Prompts.Present
	for _, prompt := range s.Prompts.Value {
		t.Prompts.Value = append(t.Prompts.Value, vsaapi.FieldValue{Name: prompt.Name, Value: prompt.Value})
	}
	return t
}

// inStartsZone mends an end that has no time of day, and that VSA shows in a zone which it does not name.
// The start has both, and so shows by how much VSA has moved them.
func inStartsZone(s vsaapi.Schedule) vsaapi.Recurrence {
	r := s.Recurrence
	end, err := time.Parse("2006-01-02T15:04:05", string(r.EndOn))
	start, shown := rest.ParseTime(s.Start.Value.On)
	if err == nil && shown && r.EndAt == "" {
		r.EndOn = formatted(end.Add(moment(dateAndTime(s.Start.Value.On, s.Start.Value.At)).Sub(start)), stampLayout)
	}
	return r
}

func phrase[S ~string](words S) text { return rest.Set(rest.Text(strings.ToLower(string(words)))) }

// recurrenceOf leaves out the parts that have no meaning with the unit, which VSA may fill with defaults.
func recurrenceOf(wire vsaapi.Recurrence) rest.Field[Recurrence] {
	unit := units.spell(wire.Repeat)
	if unit == "" {
		return rest.Field[Recurrence]{Present: rest.SameName(wire.Repeat, never)}
	}
	r := Recurrence{Unit: phrase(unit), Every: rest.Set(max(1, wire.Times)), EndAfter: rest.Set(wire.EndAfter)}
	if weekday := weekdays.spell(wire.DaysOfWeek); unit == "Weeks" && (weekday != "" || wire.DaysOfWeek == "") {
		r.DayOfWeek = phrase(weekday)
	}
	if unit == "Months" || unit == "Years" {
		ordinal, kind := splitDayOfMonth(wire.DayOfMonth)
		if r.DayOfMonth = phrase(strings.TrimSpace(string(ordinal + " " + kind))); ordinal == "" && wire.SpecificDayOfMonth > 0 {
			r.DayOfMonth = phrase(strconv.FormatInt(int64(wire.SpecificDayOfMonth), 10))
		}
	}
	if unit == "Years" {
		r.Month = phrase(months.spell(wire.MonthOfYear))
	}
	if date, clock := dateAndTime(wire.EndOn, wire.EndAt); date != "" && date != vsaapi.NoEndDate {
		if r.EndDate = phrase(date); clock != vsaapi.EndOfDay {
			r.EndTime = phrase(clock)
		}
	}
	return rest.Set(r)
}

// clockOf turns HHMM, with or without a leading T, into HH:MM, and anything else into "".
func clockOf(wire rest.Text) rest.Text {
	parsed, err := time.Parse("1504", strings.TrimPrefix(string(wire), "T"))
	if err != nil {
		return ""
	}
	return formatted(parsed, "15:04")
}

// dateAndTime joins a timestamp, whose zone is not known, to a time of day that
// has none: the day is the one on which that time is nearest to the timestamp.
func dateAndTime(stamp, wireClock rest.Text) (date, clock rest.Text) {
	stamped, ok := rest.ParseTime(stamp)
	if !ok {
		return "", ""
	}
	clock = cmp.Or(clockOf(wireClock), formatted(stamped, "15:04"))
	sinceMidnight, _ := parseTime(clock)
	return formatted(stamped.Add(-sinceMidnight).Round(day), time.DateOnly), clock
}
