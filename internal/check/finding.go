package check

import (
	"errors"
	"fmt"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Outcome is the verdict of one check.
type Outcome string

// The outcomes. Failed and Blocked need mending.
const (
	Passed  Outcome = "ok"
	Noted   Outcome = "note"
	Skipped Outcome = "skipped"
	Failed  Outcome = "FAILED"

	// The rest are a rehearsal's.

	Works   Outcome = "works"
	Blocked Outcome = "blocked"
	Differs Outcome = "differs"
)

// Finding is the result of one check. Its JSON form holds no value from the
// server or the set-up, so sentences, which may quote either, stay out of it.
type Finding struct {
	Name    string  `json:"name"`
	Outcome Outcome `json:"outcome"`
	Detail  string  `json:"-"`
	Next    string  `json:"-"`
	// Cause is one of a fixed set of words.
	Cause  string `json:"cause,omitzero"`
	Status int    `json:"http_status,omitzero"`
	// Step is the step of a rehearsal that went wrong, and Steps are those that worked.
	Step     string   `json:"step,omitzero"`
	Steps    []string `json:"steps_that_work,omitzero"`
	ThinRows bool     `json:"list_rows_are_thinner,omitzero"`
	Routes   []Route  `json:"routes,omitzero"`
}

// Route is the shape of one route's rows.
type Route struct {
	Route  string            `json:"route"`
	Failed bool              `json:"failed,omitzero"`
	Fields []rest.FieldShape `json:"fields,omitzero"`
}

func passed(name, format string, args ...any) Finding {
	return Finding{Name: name, Outcome: Passed, Detail: fmt.Sprintf(format, args...)}
}

func skipped(name, reason string) Finding {
	return Finding{Name: name, Outcome: Skipped, Detail: reason}
}

func troubled(name string, outcome Outcome, err error) Finding {
	finding := Finding{Name: name, Outcome: outcome, Detail: err.Error(), Cause: causeOf(err),
		Next: "Run the check again. If it fails alike, attach the report of `check --json` to a bug report."}
	if next := advice.NextStep(err); next != "" {
		detail, more, _ := strings.Cut(err.Error(), ". "+next)
		finding.Detail, finding.Next = detail, next+more
	}
	if answer, ok := errors.AsType[*rest.Error](err); ok {
		finding.Status = answer.Status
	}
	return finding
}

var causes = []struct {
	kind error
	word string
}{
	{rest.ErrForbidden, "forbidden"},
	{rest.ErrNotFound, "not_found"},
	{rest.ErrShape, "unknown_shape"},
	{vsaauth.ErrNoChain, "no_refresh_token"},
	{vsaauth.ErrNoTokenRoute, "no_token_route"},
	{vsaauth.ErrOtherOwner, "chain_has_another_owner"},
	{vsaauth.ErrRejected, "refresh_token_rejected"},
	{vsaauth.ErrNoUsableToken, "no_access_token"},
	{vsaauth.ErrSignInRefused, "sign_in_refused"},
	{vsaauth.ErrDamagedRecord, "damaged_token_record"},
	{vsaauth.ErrNewerRecord, "newer_token_record"},
}

func causeOf(err error) string {
	for _, cause := range causes {
		if errors.Is(err, cause.kind) {
			return cause.word
		}
	}
	if _, ok := errors.AsType[*rest.Error](err); ok {
		return "refused_by_vsa"
	}
	if _, ok := errors.AsType[*vsahttp.ConnectionError](err); ok {
		return "no_reply"
	}
	return "other"
}
