package timetable

import (
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

var longestUnits = map[string]time.Duration{
	"minutes": time.Minute, "hours": time.Hour, "days": day, "weeks": 7 * day, "months": 31 * day, "years": 366 * day,
}

// Doubts returns what VSA may refuse in a recurrence, or read in another way than it is meant. window may be "".
func (r Recurrence) Doubts(window string) (doubts []error) {
	spread, err := parseWindow(window)
	if unit, repeats := longestUnits[squash(r.Unit.Value)]; err == nil && repeats && spread.Hours() > float64(r.every())*unit.Hours() {
		doubts = append(doubts, advice.Errorf("the distribution window of %s is longer than the time between two runs, which VSA's console does not allow", window).
			Next("Shorten distribution_window, or the apply may fail."))
	}
	if r.EndDate.Value != "" && r.EndAfter.Value > 0 {
		doubts = append(doubts, advice.Errorf("both end_date and end_after are set, and VSA may go by either").Next("Remove one of them."))
	}
	const shortestMonth = 28
	if day := dayNumber(r.DayOfMonth.Value); day > shortestMonth && squash(r.Unit.Value) == "months" {
		doubts = append(doubts, advice.Errorf("some months have no day %d, and VSA may skip them", day).Next(`For the end of each month, write "last day".`))
	}
	return doubts
}
