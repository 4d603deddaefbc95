package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// retry sends a request until it has an answer or may not be sent again.
func (c *Client) retry(ctx context.Context, r Request, send func() answer) (Result, error) {
	pacer := c.retryPacer()
	for try := 1; ; try++ {
		answer := send()
		if answer.err == nil {
			return answer.result, nil
		}
		again, err := r.classify(answer)
		switch {
		case !again:
			return Result{}, err
		case r.Resend == AfterReading:
			return Result{}, staleWrite{err, answer.reply.RetryAfter()}
		case try == maxTries || pacer.Wait(ctx, answer.reply.RetryAfter()) != nil:
			return Result{}, transientError{err}
		}
	}
}

func (c *Client) retryPacer() vsahttp.Pacer {
	return vsahttp.NewPacer(c.options.Pause, 30*c.options.Pause)
}

// Reattempt runs a read and the AfterReading write that is built on it. After a failure
// that may pass it starts again from the read, so that the retry undoes nobody's change.
func (c *Client) Reattempt(ctx context.Context, readAndWrite func() error) error {
	pacer := c.retryPacer()
	for try := 1; ; try++ {
		err := readAndWrite()
		stale, again := errors.AsType[staleWrite](err)
		if !again {
			return err
		}
		if try == maxTries || pacer.Wait(ctx, stale.retryAfter) != nil {
			return transientError{err}
		}
	}
}

// classify says whether a failed request may be sent again, and what to report if it is not.
func (r Request) classify(a answer) (again bool, err error) {
	if a.noToken {
		return false, a.err
	}
	err = fmt.Errorf("%s: %w", r, a.err)
	refusal, byVSA := errors.AsType[*Error](a.err)
	if byVSA {
		err = advice.Errorf("%w", err).Next("%s", refusal.nextStep())
	}
	broken, noReply := errors.AsType[*vsahttp.ConnectionError](a.err)
	mayHaveRun := noReply && broken.Sent || a.reply.Status >= http.StatusInternalServerError || !byVSA && a.reply.Status/100 == 2
	switch {
	case r.Blockable && noReply && broken.Sent && !broken.Timeout && !broken.Lasting:
		return false, advice.Errorf("%s: %w, which is how VSA builds hardened since 2021 refuse to change users through the API", r, ErrBlocked).
			Next("Manage this user in the console and refer to it with the vsa_user data source, or ask Kaseya to allow the route.")
	case mayHaveRun && r.Resend == IfThrottled:
		return false, unknownOutcome{err, a.reply.Status, a.reply.RetryAfter()}
	}
	return noReply && !broken.Lasting || a.reply.Transient() || a.tokenChanged, err
}

// transientError is a failure that was worth retrying, and outlasted the retries.
type transientError struct{ error }

func (e transientError) Unwrap() error { return e.error }

// staleWrite is a failure that is worth retrying, with a body from a new read.
type staleWrite struct {
	error
	retryAfter time.Duration
}

func (e staleWrite) Unwrap() error { return e.error }

// unknownOutcome is ErrOutcomeUnknown with its cause. status is 0 if no reply came.
type unknownOutcome struct {
	cause      error
	status     int
	retryAfter time.Duration
}

func (e unknownOutcome) Error() string   { return ErrOutcomeUnknown.Error() + ": " + e.cause.Error() }
func (e unknownOutcome) Unwrap() []error { return []error{ErrOutcomeUnknown, e.cause} }
