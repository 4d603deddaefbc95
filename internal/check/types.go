package check

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// judge turns the probe of one type into a finding.
func judge(probe rest.Probe) Finding {
	if probe.Lacks != "" {
		return skipped(probe.Name, "it belongs to a parent, and no "+probe.Lacks+" could be read")
	}
	var routes []Route
	var failure error
	for _, reading := range probe.Readings {
		fault := faultIn(reading)
		failure = cmp.Or(failure, fault)
		routes = append(routes, Route{Route: reading.Route, Failed: fault != nil, Fields: reading.Fields})
	}
	finding := passed(probe.Name, "readable, with every assumed field")
	switch notes := notesOn(probe); {
	case failure != nil && probe.Optional:
		finding = troubled(probe.Name, Noted, failure)
		finding.Detail, finding.Next = "the provider does without it: "+finding.Detail, ""
	case failure != nil:
		finding = troubled(probe.Name, Failed, failure)
		if errors.Is(failure, rest.ErrForbidden) {
			finding.Next += " A type that you do not use can stay as it is."
		}
	case len(notes) > 0:
		finding.Outcome, finding.Detail = Noted, "readable; "+strings.Join(notes, "; ")
	}
	finding.Routes, finding.ThinRows = routes, probe.ThinRows
	return finding
}

// faultIn returns what would stop the provider from using a route, or nil.
func faultIn(reading rest.Reading) error {
	unreadable := namesOf(reading, func(f rest.FieldShape) bool { return f.Unreadable })
	needed := namesOf(reading, func(f rest.FieldShape) bool { return f.Needed && f.Missing() })
	var fault string
	switch {
	// Some fields are decoded leniently, so it takes the client's own error to make a fault.
	case len(unreadable) > 0 && errors.Is(reading.Err, rest.ErrShape):
		fault = "has a value of another type in " + strings.Join(unreadable, ", ")
	case len(needed) > 0:
		fault = "lacks " + strings.Join(needed, ", ")
	default:
		return reading.Err
	}
	return advice.Errorf("%w: %s %s", rest.ErrShape, reading.Route, fault).
		Next("Attach the report of `check --json`, which holds no values, to a bug report.")
}

func notesOn(probe rest.Probe) (notes []string) {
	if probe.Readings[0].Rows == 0 {
		return []string{"no rows were sampled, so their shape is not tested"}
	}
	// The last reading is the fullest.
	fullest := probe.Readings[len(probe.Readings)-1]
	if missing := namesOf(fullest, rest.FieldShape.Missing); len(missing) > 0 {
		const most = 6
		if len(missing) > most {
			missing = append(missing[:most-1], fmt.Sprintf("and %d more", len(missing)-most+1))
		}
		notes = append(notes, "replies lack "+strings.Join(missing, ", "))
	}
	if probe.ThinRows {
		notes = append(notes, "list rows are thinner than by-id replies, so large plans take more requests")
	}
	return notes
}

func namesOf(reading rest.Reading, matches func(rest.FieldShape) bool) (names []string) {
	for _, field := range reading.Fields {
		if matches(field) {
			names = append(names, field.Name)
		}
	}
	return names
}
