package timetable

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// vocabulary is a set of words in VSA's spelling.
type vocabulary []string

var (
	units    vocabulary = strings.Fields("Minutes Hours Days Weeks Months Years")
	weekdays vocabulary = strings.Fields("Sunday Monday Tuesday Wednesday Thursday Friday Saturday")
	months   vocabulary = strings.Fields("January February March April May June July August September October November December")
	ordinals vocabulary = strings.Fields("First Second Third Fourth Last")
	dayKinds            = slices.Concat(weekdays, vocabulary{"WeekDay", "WeekendDay", "Day"})
)

// spell returns VSA's spelling of a word, or "".
func (v vocabulary) spell(word rest.Text) rest.Text {
	if i := slices.IndexFunc(v, func(known string) bool { return squash(known) == squash(word) }); i >= 0 {
		return rest.Text(v[i])
	}
	return ""
}

func (v vocabulary) check(word string) error {
	if v.spell(rest.Text(word)) != "" {
		return nil
	}
	return advice.Errorf("%q is not a word that VSA knows here", word).Next("Write one of: %s.", strings.ToLower(strings.Join(v, ", ")))
}

// CheckUnit checks the unit of a recurrence.
func CheckUnit(word string) error { return units.check(word) }

// CheckDayOfWeek checks a day's name.
func CheckDayOfWeek(word string) error { return weekdays.check(word) }

// CheckMonth checks a month's name.
func CheckMonth(word string) error { return months.check(word) }

// splitDayOfMonth reads a phrase like "second tuesday" into VSA's two words.
func splitDayOfMonth(phrase rest.Text) (ordinal, kind rest.Text) {
	for _, known := range ordinals {
		if remainder, found := strings.CutPrefix(squash(phrase), squash(known)); found && dayKinds.spell(rest.Text(remainder)) != "" {
			return rest.Text(known), dayKinds.spell(rest.Text(remainder))
		}
	}
	return "", ""
}

// dayNumber returns the day of a phrase like "15", or 0.
func dayNumber(phrase rest.Text) int {
	if day, err := strconv.Atoi(string(phrase)); err == nil && day >= 1 && day <= 31 {
		return day
	}
	return 0
}

// CheckDayOfMonth checks a number or a phrase like "second tuesday".
func CheckDayOfMonth(phrase string) error {
	if ordinal, _ := splitDayOfMonth(rest.Text(phrase)); ordinal != "" || dayNumber(rest.Text(phrase)) != 0 {
		return nil
	}
	return advice.Errorf("%q is not a day of a month", phrase).
		Next(`Write a number from 1 to 31, or a phrase like "second tuesday", "first weekday" or "last day".`)
}

// CheckDate checks a day as YYYY-MM-DD.
func CheckDate(date string) error {
	if _, err := time.Parse(time.DateOnly, date); err != nil {
		return advice.Errorf("%q is not a date", date).Next("Write it as YYYY-MM-DD, like 2027-01-31.")
	}
	return nil
}

// parseTime returns a time of day as the time since midnight.
func parseTime[S ~string](clock S) (time.Duration, error) {
	parsed, err := time.Parse("15:04", string(clock))
	return time.Duration(parsed.Hour())*time.Hour + time.Duration(parsed.Minute())*time.Minute, err
}

// CheckTime checks a time of day. Kaseya's own client takes only quarter hours.
func CheckTime(clock string) error {
	if sinceMidnight, err := parseTime(clock); err != nil || sinceMidnight%(15*time.Minute) != 0 {
		return advice.Errorf("%q is not a time of day on a quarter hour", clock).Next("Write it on the 24-hour clock, like 02:00 or 13:45.")
	}
	return nil
}

func parseWindow[S ~string](window S) (time.Duration, error) {
	duration, err := lenient.Duration(string(window))
	if err == nil && duration%time.Minute != 0 {
		err = advice.Errorf("%q is not a whole number of minutes", window).Next("Write it like 30m, 2h or 1d.")
	}
	return duration, err
}

// CheckWindow checks a distribution window.
func CheckWindow(window string) error {
	_, err := parseWindow(window)
	return err
}

// Check says whether the parts of a recurrence fit together. startDate may be "".
// It leaves a part that is wrong by itself to that part's own check.
func (r Recurrence) Check(startDate string) error {
	unit := strings.ToLower(string(units.spell(r.Unit.Value)))
	for _, part := range []struct {
		name  string
		value rest.Text
		units []string
	}{
		{"day_of_week", r.DayOfWeek.Value, []string{"weeks"}},
		{"day_of_month", r.DayOfMonth.Value, []string{"months", "years"}},
		{"month", r.Month.Value, []string{"years"}},
	} {
		if unit != "" && part.value != "" && !slices.Contains(part.units, unit) {
			return advice.Errorf("%s has no meaning with the unit %s", part.name, unit).Next("Remove it, or set unit to %s.", strings.Join(part.units, " or "))
		}
	}
	const leapYear = 2028
	month := time.Month(slices.Index(months, string(months.spell(r.Month.Value))) + 1)
	switch day := dayNumber(r.DayOfMonth.Value); {
	case month > 0 && day > 0 && time.Date(leapYear, month, day, 0, 0, 0, 0, time.UTC).Month() != month:
		return advice.Errorf("%s has no day %d", month, day).Next(`Choose an earlier day, or "last day".`)
	case r.EndTime.Value != "" && r.EndDate.Value == "":
		return advice.Errorf("end_time is the time on the last day, and end_date is not set").Next("Set end_date, or use exclusion to keep runs out of a part of each day.")
	case r.EndDate.Value != "" && string(r.EndDate.Value) < startDate:
		return advice.Errorf("it ends on %s, before it starts on %s", r.EndDate.Value, startDate).Next("Choose a later end_date.")
	}
	return nil
}
