package rest

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Kinds of failure that callers act on. Test for them with errors.Is.
var (
	// ErrNotFound is a read's answer that an object does not exist. A 403, a proxy's 404 and the answer to a write are not.
	ErrNotFound = errors.New("not found")
	// ErrForbidden is VSA's 403: a missing right, or a route that this server lacks.
	ErrForbidden = errors.New("forbidden")
	// ErrExists is a create that was not sent, because the name is taken.
	ErrExists = errors.New("already exists")
	// ErrNotEmpty is a delete that was not sent, because the object holds others. Its text goes before their kind.
	ErrNotEmpty = errors.New("it still has")
	// ErrOutcomeUnknown is a write that VSA may or may not have carried out.
	ErrOutcomeUnknown = errors.New("it is not known whether VSA carried out the request")
	// ErrUnidentified is a create that VSA may have carried out, after which the look for the new
	// object failed. Nothing had its name before, so whatever has it now is that object.
	ErrUnidentified = errors.New("looking for it failed")
	// ErrBlocked is a write that a hardened server answered by resetting the connection.
	ErrBlocked = errors.New("the server reset the connection")
	// ErrShape is a reply that this client cannot read.
	ErrShape = errors.New("VSA's reply has a shape that the provider does not know")
)

// NoMatchError is a lookup that VSA answered, with no row that matches. Unlike ErrNotFound, it never reads as a deletion.
type NoMatchError struct{ noun, sought string }

func (e NoMatchError) Error() string { return "no " + e.noun + " " + e.sought + " was found" }

// Error is a failure that VSA itself reported.
type Error struct {
	// Status is the HTTP status, or the one that an error inside HTTP 200 stands for.
	Status int
	// Text is VSA's message, quoted and without secrets.
	Text string
	// toWrite: a write's 404 may be about anything that the request names, or about a missing right.
	toWrite bool
}

func (e *Error) Error() string { return fmt.Sprintf("VSA answered %d %s", e.Status, e.Text) }

// Is matches ErrNotFound and ErrForbidden.
func (e *Error) Is(kind error) bool {
	switch kind {
	case ErrNotFound:
		return e.Status == http.StatusNotFound && !e.toWrite
	case ErrForbidden:
		return e.Status == http.StatusForbidden
	}
	return false
}

func (e *Error) nextStep() string {
	switch {
	case e.Status == http.StatusUnauthorized:
		return "A fresh token was refused too. Check that the VSA user is enabled and may use the REST API from this address."
	case e.Is(ErrForbidden):
		return "The VSA user lacks a permission: give its role the right to this function, and its scope the organization or machine, " +
			"under System > User Security. VSA also answers 403 for a route that it does not have."
	case e.Status == http.StatusNotFound:
		return "Check that the object exists and is inside the VSA user's scope."
	case e.Status == http.StatusTooManyRequests:
		return "Try again later, or lower max_concurrent_requests."
	case e.Status >= http.StatusInternalServerError:
		return "If VSA's message names no cause that you can mend, try again later or see the server's log."
	}
	return "Correct what VSA's message names, then try again."
}

// Refused reports whether VSA turned a request down for its content.
func Refused(err error) bool {
	return HasStatus(err, http.StatusBadRequest, http.StatusConflict, http.StatusInternalServerError)
}

// HasStatus reports whether VSA itself answered with one of the statuses.
func HasStatus(err error, statuses ...int) bool {
	answer, ok := errors.AsType[*Error](err)
	return ok && slices.Contains(statuses, answer.Status)
}

// WithNextStep replaces the general advice on an error.
func WithNextStep(err error, next string) error {
	return advice.Instead(err).Next("%s", next)
}

func unexpectedShape(cause error) error {
	return advice.Errorf("%w: %w", ErrShape, cause).
		Next("Run `terraform-provider-vsa check --json` and attach its report, which holds no values, to a bug report.")
}

// IgnoreNotFound suits a caller whose aim is met when a read finds the object gone.
func IgnoreNotFound(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

// SomeOf names the first few rows in a message.
func SomeOf[T any](rows []T, name func(T) string) string {
	const most = 20
	var names []string
	for _, row := range rows[:min(len(rows), most)] {
		names = append(names, name(row))
	}
	if len(rows) > most {
		names = append(names, fmt.Sprintf("and %d more", len(rows)-most))
	}
	return strings.Join(names, ", ")
}
