package timetable

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func words(s string) text { return rest.Set(rest.Text(s)) }

func count(n rest.Int) number { return rest.Set(n) }

func repeating(r Recurrence) Timetable { return Timetable{Recurrence: rest.Set(r)} }

func starting(date, clock string) rest.Field[Start] {
	return rest.Set(Start{words(date), words(clock)})
}

func TestRequestBodyAndBack(t *testing.T) {
	for _, test := range []struct {
		timetable Timetable
		has       []string
		lacks     string
	}{
		{Timetable{}, []string{`"Repeat":"Never"`, `"Distribution":{"Interval":"Minutes","Magnitude":0}`, `"SkipIfOffline":false`}, `"Start"`},
		{repeating(Recurrence{Unit: words("months"), DayOfMonth: words("last_weekend day")}), []string{`"DayOfMonth":"LastWeekendDay"`, `"Times":1`}, "SpecificDayOfMonth"},
		{repeating(Recurrence{Unit: words("YEARS"), Every: count(2), DayOfMonth: words("29"), Month: words("february")}),
			[]string{`"Repeat":"Years","Times":2`, `"SpecificDayOfMonth":29`, `"MonthOfYear":"February"`}, `"DayOfMonth"`},
		{repeating(Recurrence{Unit: words("days"), EndDate: words("2030-05-01"), EndTime: words("13:45"), EndAfter: count(3)}),
			[]string{`"EndAt":"1345"`, `"EndOn":"2030-05-01T13:45:00.000Z"`, `"EndAfterIntervalTimes":3`}, "DaysOfWeek"},
		{Timetable{Start: starting("2027-01-04", "2:00"), Window: words("48h"), Exclusion: rest.Set(Exclusion{words("22:00"), words("06:15")}), TimeZone: words(AgentTime)},
			[]string{`"StartOn":"2027-01-04T02:00:00.000Z","StartAt":"T0200"`, `"Interval":"Days","Magnitude":2`, `"From":"T2200","To":"T0615"`, `"SchedInAgentTime":true`},
			`"ServerTimeZone":true`},
	} {
		body, err := json.Marshal(test.timetable.Schedule())
		if err != nil || strings.Contains(string(body), test.lacks) {
			t.Errorf("%s should lack %s (%v)", body, test.lacks, err)
		}
		for _, part := range test.has {
			if !strings.Contains(string(body), part) {
				t.Errorf("%s should hold %s", body, part)
			}
		}
		if back := Of(test.timetable.Schedule()); !back.Equal(test.timetable) {
			t.Errorf("%s reads back as %+v", body, back)
		}
	}
}

func TestDateIsRightInAnyZone(t *testing.T) {
	for _, stamp := range []rest.Text{"2027-01-04T02:00:00Z", "2027-01-03T18:00:00", "2027-01-04T12:30:00.000", "2027-01-04"} {
		start := Of(vsaapi.Schedule{Start: rest.Set(vsaapi.Start{On: stamp, At: "T0200"})}).Start.Value
		if start.Date.Value != "2027-01-04" || start.Time.Value != "02:00" {
			t.Errorf("%s gave %v", stamp, start)
		}
	}
}

func TestUnknownFormsAreNotShown(t *testing.T) {
	read := Of(vsaapi.Schedule{
		Recurrence:   vsaapi.Recurrence{Repeat: "Weeks", DaysOfWeek: "Monday,Friday", MonthOfYear: "January"},
		Distribution: rest.Set(vsaapi.Distribution{Interval: "2", Magnitude: 5}),
	})
	if r := read.Recurrence.Value; r.Unit.Value != "weeks" || r.DayOfWeek.Present || r.Month.Present || read.Window.Present || read.TimeZone.Present {
		t.Errorf("got %+v", read)
	}
}

func TestMayHaveEnded(t *testing.T) {
	sent := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	for name, test := range map[string]struct {
		timetable               Timetable
		stillDueOn, mayBeOverOn int
	}{
		"once, later":  {Timetable{Start: starting("2027-01-11", "00:00")}, 9, 10},
		"three times":  {repeating(Recurrence{Unit: words("weeks"), EndAfter: count(3)}), 13, 14},
		"until a date": {repeating(Recurrence{Unit: words("weeks"), EndDate: words("2027-01-31")}), 20, 24},
	} {
		if test.timetable.MayHaveEnded(sent, sent.AddDate(0, 0, test.stillDueOn)) || !test.timetable.MayHaveEnded(sent, sent.AddDate(0, 0, test.mayBeOverOn)) {
			t.Errorf("%s should end between days %d and %d", name, test.stillDueOn, test.mayBeOverOn)
		}
	}
	if !(Timetable{}).MayHaveEnded(sent, sent) || repeating(Recurrence{Unit: words("days")}).MayHaveEnded(sent, sent.AddDate(50, 0, 0)) {
		t.Error("one that runs at once is over at once, and one with no end never is")
	}
}

func TestChecks(t *testing.T) {
	for want, err := range map[string]error{
		"minutes, hours":          CheckUnit("fortnights"),
		"sunday, monday":          CheckDayOfWeek("sun"),
		"january":                 CheckMonth("13"),
		`"32" is not a day`:       CheckDayOfMonth("32"),
		`"fifth monday" is not`:   CheckDayOfMonth("fifth monday"),
		"YYYY-MM-DD":              CheckDate("04/01/2027"),
		"24-hour clock":           CheckTime("24:00"),
		"whole number of minutes": CheckWindow("90s"),
		"April has no day 31":     Recurrence{Unit: words("years"), Month: words("april"), DayOfMonth: words("31")}.Check(""),
		"set unit to years":       Recurrence{Unit: words("months"), Month: words("april")}.Check(""),
		"end_date is not set":     Recurrence{Unit: words("days"), EndTime: words("10:00")}.Check(""),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAlike(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"2:00", "02:00"}: true, {"120m", "2h"}: true, {"Second_Tuesday", "second tuesday"}: true, {"05", "5"}: true,
		{"02:00", "02:15"}: false, {"2h", "2d"}: false, {"1", "10"}: false,
	} {
		if Alike(pair[0], pair[1]) != want {
			t.Errorf("Alike%q is not %t", pair, want)
		}
	}
}
