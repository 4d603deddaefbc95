package config

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Input is everything that a connection is made from.
type Input struct {
	// Arguments come from the provider block or from flags, and outrank the environment.
	Arguments map[*Setting]Argument
	// Session is the provider's session argument, or nil.
	Session *Session
	Getenv  func(string) string
	Now     func() time.Time
	// Version is the provider's own.
	Version string
	// Outlook, Log and Warn may be nil.
	Outlook func() vsaauth.Outlook
	Log     func(ctx context.Context, line string)
	Warn    func(error)
}

// Argument is a setting's value as text. An empty one counts as unset.
type Argument struct {
	Text string
	// Unknown marks a value that Terraform will know only at apply.
	Unknown bool
}

// Session is what vsa_credential lends to another provider configuration. Its
// parts are empty while they are unknown.
type Session struct {
	URL    string
	Access vsaauth.AccessToken
}

func (in Input) given(s *Setting) bool {
	return in.Arguments[s].Unknown || lenient.Trim(in.Arguments[s].Text) != ""
}

func (in Input) inEnvironment(s *Setting) bool { return lenient.Trim(in.Getenv(s.Variable())) != "" }

// Text returns a setting's value: the argument, else the variable, else "".
func (in Input) Text(s *Setting) string {
	if in.given(s) {
		return lenient.Trim(in.Arguments[s].Text)
	}
	return lenient.Trim(in.Getenv(s.Variable()))
}

// label names a setting as the user gave it.
func (in Input) label(s *Setting) string {
	if !in.given(s) && in.inEnvironment(s) {
		return s.Variable()
	}
	return s.Name
}

// reader parses settings and gathers their faults, so that the user sees them all at once.
type reader struct {
	Input
	faults []error
}

func (r *reader) fail(err error) {
	if err != nil {
		r.faults = append(r.faults, err)
	}
}

func (r *reader) err() error { return errors.Join(r.faults...) }

func (r *reader) required(s *Setting) string {
	if !r.given(s) && !r.inEnvironment(s) {
		r.fail(advice.Errorf("%s is not set", s.Name).Next("Set it in the provider block, or set %s.", s.Variable()))
	}
	return r.line(s)
}

// line reads a value that goes in a header or a form.
func (r *reader) line(s *Setting) string {
	text := r.Text(s)
	if strings.ContainsFunc(text, unicode.IsControl) {
		r.fail(advice.Errorf("%s holds a line break or another control character", r.label(s)).Next("Give the value alone, on one line, saved as UTF-8."))
	}
	return text
}

func (r *reader) enabled(s *Setting, fallback bool) bool {
	switch strings.ToLower(r.Text(s)) {
	case "":
		return fallback
	case "true", "1", "yes", "on":
		return true
	case "false", "0", "no", "off":
		return false
	}
	r.fail(advice.Errorf("%s is %q", r.label(s), r.Text(s)).Next("Write true or false."))
	return fallback
}

func (r *reader) count(s *Setting, fallback, most int) int {
	number, err := strconv.Atoi(cmp.Or(r.Text(s), strconv.Itoa(fallback)))
	if err != nil || number < 1 || number > most {
		r.fail(advice.Errorf("%s is %q", r.label(s), r.Text(s)).Next("Write a whole number from 1 to %d.", most))
	}
	return number
}

func (r *reader) duration(s *Setting, fallback time.Duration) time.Duration {
	if r.Text(s) == "" {
		return fallback
	}
	duration, err := lenient.Duration(r.Text(s))
	if err != nil {
		r.fail(fmt.Errorf("%s: %w", r.label(s), err))
	}
	return duration
}
