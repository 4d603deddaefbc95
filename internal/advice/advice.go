// Package advice pairs the cause of an error with the user's next step.
package advice

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a cause and what to do about it.
type Error struct {
	Cause error
	Next  string
}

func (e *Error) Error() string { return e.Cause.Error() + ". " + e.Next }

func (e *Error) Unwrap() error { return e.Cause }

// Errorf formats a cause, as fmt.Errorf does. Next completes it.
func Errorf(format string, args ...any) Cause { return Cause{fmt.Errorf(format, args...)} }

// Instead takes the advice off err, for a caller that knows a better next step.
// All that was wrapped around that advice stays, in the text and for errors.Is.
func Instead(err error) Cause {
	if next := NextStep(err); next != "" {
		err = reworded{strings.Replace(err.Error(), ". "+next, "", 1), err}
	}
	return Cause{err}
}

// Also adds a sentence to the next step of err.
func Also(err error, format string, args ...any) error {
	return Instead(err).Next("%s", strings.TrimSpace(NextStep(err)+" "+fmt.Sprintf(format, args...)))
}

type reworded struct {
	text string
	err  error
}

func (r reworded) Error() string { return r.text }

func (r reworded) Unwrap() error { return r.err }

// Cause is an error that still lacks its next step.
type Cause struct{ err error }

// Next adds the next step, written as whole sentences.
func (c Cause) Next(format string, args ...any) error {
	return &Error{Cause: c.err, Next: fmt.Sprintf(format, args...)}
}

// NextStep returns the advice that err carries, or "".
func NextStep(err error) string {
	if advised, ok := errors.AsType[*Error](err); ok {
		return advised.Next
	}
	return ""
}

// Sentence returns an error's text with a capital first letter, as Terraform shows the detail of a diagnostic.
func Sentence(err error) string {
	text := err.Error()
	// The name of an argument or a type, like url or refresh_token, keeps its spelling.
	if word, _, _ := strings.Cut(text, " "); strings.ContainsAny(word, "_:") || word == "url" || word == "username" {
		return text
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}
