package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"terraform.local/community/terraform-provider-vsa/internal/check/experiments"
)

// Report is all that a check found. Its JSON form is safe to publish.
type Report struct {
	Checks []Finding `json:"checks"`
	// The rest comes from a rehearsal.
	Writes  []Finding            `json:"writes,omitzero"`
	Answers []experiments.Answer `json:"answers,omitzero"`
	Replies []Reply              `json:"write_replies,omitzero"`
	// Leftovers is what could not be removed.
	Leftovers []Leftover `json:"left_behind,omitzero"`
	// Interrupted: Ctrl-C stopped the rehearsal, so some types and questions were not tried.
	Interrupted bool `json:"interrupted,omitzero"`
}

// Leftover is something that a rehearsal left on the server. Its description names it, and so stays out of the JSON form.
type Leftover struct {
	Type        string `json:"type"`
	Description string `json:"-"`
}

func (l Leftover) String() string { return l.Description }

// Failures counts the findings that stop a type from being used, and all findings.
func (r Report) Failures() (failures, total int) {
	for _, finding := range slices.Concat(r.Checks, r.Writes) {
		if total++; finding.Outcome == Failed || finding.Outcome == Blocked {
			failures++
		}
	}
	return failures, total
}

// Switches lists the simulator's switches that the server was seen to have.
func (r Report) Switches() (names []string) {
	for _, answer := range r.Answers {
		if answer.Result == experiments.Yes && !answer.NoSwitch {
			names = append(names, answer.Name)
		}
	}
	return names
}

// Simulator is the command for a simulator that behaves as the server does, or "" if the questions were not all asked.
func (r Report) Simulator() string {
	if r.Answers == nil || r.Interrupted {
		return ""
	}
	return "vsasim --switches " + cmp.Or(strings.Join(r.Switches(), ","), "none")
}

// Text sets the report out for people.
func (r Report) Text() string {
	text := table("CHECK", r.Checks)
	if r.Answers == nil {
		return text
	}
	return text + "\n" + table("WRITES", r.Writes) + "\n" + r.answers() +
		"\nThis simulator behaves as your server does. A question with no answer counts as a no.\n" + r.Simulator() + "\n"
}

func (r Report) answers() string {
	var text strings.Builder
	rows := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(rows, "QUESTION\tANSWER") // A strings.Builder takes every write.
	for _, answer := range r.Answers {
		_, _ = fmt.Fprintf(rows, "%s\t%s\n", answer.Question, strings.TrimSuffix(string(answer.Result)+": "+oneLine(answer.Reason), ": "))
	}
	_ = rows.Flush()
	return text.String()
}
