// Package timetable holds a procedure's schedule in the forms that a person
// writes, and translates it to and from VSA's.
package timetable

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// The clocks that a timetable can go by.
const (
	ServerTime = "server"
	AgentTime  = "agent"
)

type (
	text   = rest.Field[rest.Text]
	number = rest.Field[rest.Int]
)

// Timetable is a schedule. A field that is not Present is one that VSA does not show.
type Timetable struct {
	Start            rest.Field[Start]
	Recurrence       rest.Field[Recurrence]
	Window           text
	Exclusion        rest.Field[Exclusion]
	TimeZone         text
	SkipIfOffline    rest.Field[rest.Bool]
	PowerUpIfOffline rest.Field[rest.Bool]
	Prompts          rest.Field[[]vsaapi.FieldValue]
}

// Start is the first run.
type Start struct{ Date, Time text }

// Recurrence says how a timetable repeats. With no Unit it runs once.
type Recurrence struct {
	Unit, DayOfWeek, DayOfMonth, Month text
	EndDate, EndTime                   text
	Every, EndAfter                    number
}

// Exclusion is the part of each day with no runs.
type Exclusion struct{ From, To text }

// Equal reports whether VSA would be sent the same for both.
func (t Timetable) Equal(other Timetable) bool {
	return reflect.DeepEqual(t.Schedule(), other.Schedule()) && slices.Equal(t.Prompts.Value, other.Prompts.Value)
}

// WithoutDates leaves out what VSA may move along as the schedule runs.
func (t Timetable) WithoutDates() Timetable {
	t.Start = rest.Field[Start]{}
	t.Recurrence.Value.EndDate, t.Recurrence.Value.EndTime = text{}, text{}
	return t
}

// MayHaveEnded reports whether the last run may be over by now, in any time
// zone. scheduledAt stands in for a start that is not set.
func (t Timetable) MayHaveEnded(scheduledAt, now time.Time) bool {
	const furthestZoneAhead = 14 * time.Hour
	now = now.Add(furthestZoneAhead)
	begin, recurrence := scheduledAt, t.Recurrence.Value
	if start := t.Start.Value; start.Date.Value != "" {
		begin = moment(start.Date.Value, start.Time.Value)
	}
	unit, repeats := shortestUnits[squash(recurrence.Unit.Value)]
	if !repeats {
		return now.After(begin)
	}
	if runs := float64(recurrence.EndAfter.Value); runs > 0 && now.Sub(begin).Hours() > (runs-1)*float64(recurrence.every())*unit.Hours() {
		return true
	}
	// Its last run may come up to one interval before its end.
	return recurrence.EndDate.Value != "" && recurrence.end().Sub(now).Hours() < float64(recurrence.every())*unit.Hours()*longestToShortest
}

const (
	day = 24 * time.Hour
	// longestToShortest covers the five weeks between two "first sundays".
	longestToShortest = 1.25
)

var shortestUnits = map[string]time.Duration{
	"minutes": time.Minute, "hours": time.Hour, "days": day, "weeks": 7 * day, "months": 28 * day, "years": 364 * day,
}

func (r Recurrence) every() rest.Int { return max(1, r.Every.Value) }

func (r Recurrence) end() time.Time {
	return moment(r.EndDate.Value, cmp.Or(r.EndTime.Value, vsaapi.EndOfDay))
}

// squash gives one spelling to "Second Tuesday", "second_tuesday" and "SecondTuesday".
func squash[S ~string](phrase S) string {
	return strings.NewReplacer(" ", "", "_", "", "-", "").Replace(strings.ToLower(string(phrase)))
}

// Alike reports whether two spellings of one part of a timetable mean the same.
func Alike(a, b string) bool {
	first, firstErr := parseTime(a)
	second, secondErr := parseTime(b)
	if firstErr == nil && secondErr == nil {
		return first == second
	}
	first, firstErr = parseWindow(a)
	second, secondErr = parseWindow(b)
	if firstErr == nil && secondErr == nil {
		return first == second
	}
	return strings.TrimLeft(squash(a), "0") == strings.TrimLeft(squash(b), "0")
}

// IsPast reports whether a date, at a time of day or else at its end, lies before now in UTC. No date is not past.
func IsPast(date, clock string, now time.Time) bool {
	return date != "" && moment(rest.Text(date), cmp.Or(rest.Text(clock), vsaapi.EndOfDay)).Before(now)
}
