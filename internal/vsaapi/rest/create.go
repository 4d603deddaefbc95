package rest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Waits, in units of Options.Pause.
const (
	// CreateLag is well over the 1 to 2 seconds for which VSA hides a new object.
	CreateLag = 8
	// LongestLag is how long an object that VSA has accepted may take to appear.
	LongestLag = 60
)

// Creation is one request that makes an object, and the way to recognise that object.
type Creation[T any] struct {
	Request Request
	Name    string
	// Like matches the new object, and any older one with its name.
	Like []Where[T]
	// Taken says which of those older ones stand in the way; nil means any.
	Taken func(T) bool
	// ReplyHasID is set only where that is attested: a stray number must not become an id.
	ReplyHasID bool
}

// NamesakesAllowed suits a kind whose names need not be unique.
func NamesakesAllowed[T any](T) bool { return false }

func Post(route string, body any) Request {
	return Request{Method: http.MethodPost, Route: route, Body: body}
}

// Create makes an object and returns its key. It looks for the name first, so
// that after a lost reply, or one with no id, a newcomer can only be ours.
func (c Collection[T]) Create(ctx context.Context, made Creation[T]) (string, error) {
	defer c.Lock(c.ListRoute + " " + made.Name)()
	before, err := c.List(ctx, made.Like...)
	if err != nil {
		return "", err
	}
	for _, old := range before {
		if made.Taken == nil || made.Taken(old) {
			return "", advice.Errorf("the %s %q %w (id %s)", c.Noun, c.NameOf(old), ErrExists, c.KeyOf(old)).
				Next("Choose another name, or bring that one under Terraform with an import block.")
		}
	}
	made.Request.Resend = IfTurnedAway
	for try := 1; ; try++ {
		reply, sendErr := c.Client.Write(ctx, made.Request)
		patience := LongestLag
		switch {
		case errors.Is(sendErr, ErrOutcomeUnknown):
			patience = CreateLag
		case errors.Is(sendErr, ErrBlocked):
			patience = 0
		case Refused(sendErr):
			sendErr = WithNextStep(sendErr, "Correct what VSA's message names. The name may be taken by one that the VSA user cannot see.")
			if try == 1 {
				return "", sendErr
			}
			patience = CreateLag // What took the name may be the first request, carried out late.
		case sendErr != nil:
			return "", sendErr
		case made.ReplyHasID:
			if id, err := only[ID](reply); err == nil && id != "" {
				return string(id), nil
			}
		}
		key, err := c.AwaitNewcomer(ctx, made, before, patience)
		switch {
		case key != "":
			return key, nil
		case errors.Is(sendErr, ErrBlocked), Refused(sendErr) && err == nil:
			return "", sendErr
		case err == nil && sendErr != nil && try == 1:
			continue // It is not there after the lag, so the request was not carried out.
		}
		return "", advice.Errorf("the %s %q may have been created, but was not found afterwards (%s)", c.Noun, made.Name,
			cmp.Or(errors.Join(sendErr, err), errors.New("VSA accepted the request"))).
			Next("Look for it in the console. Import it if it is there, and apply again if it is not.")
	}
}

// AwaitNewcomer returns the key of the matching row that was not there before, or "".
func (c Collection[T]) AwaitNewcomer(ctx context.Context, made Creation[T], before []T, patience int) (key string, err error) {
	err = c.Client.Poll(ctx, patience, func() (bool, error) {
		rows, err := c.List(ctx, made.Like...)
		rows = slices.DeleteFunc(rows, func(row T) bool {
			return slices.ContainsFunc(before, func(old T) bool { return c.KeyOf(old) == c.KeyOf(row) })
		})
		if len(rows) > 1 {
			return true, fmt.Errorf("%d of that name appeared at once", len(rows))
		}
		if len(rows) == 1 {
			key = c.KeyOf(rows[0])
		}
		return key != "", err
	})
	return key, err
}

// Await returns an object that was just created, once VSA shows it.
func (c Collection[T]) Await(ctx context.Context, key string) (row T, err error) {
	var last error
	err = c.Client.Poll(ctx, LongestLag, func() (bool, error) {
		row, last = c.Get(ctx, key)
		return last == nil, IgnoreNotFound(last)
	})
	return row, cmp.Or(err, last)
}

// Poll calls done until it says so or fails, for up to patience pauses.
func (c *Client) Poll(ctx context.Context, patience int, done func() (bool, error)) error {
	deadline := time.Now().Add(time.Duration(patience) * c.options.Pause)
	pacer := vsahttp.NewPacer(c.options.Pause/4, c.options.Pause)
	for {
		lastTry := !time.Now().Before(deadline)
		if finished, err := done(); finished || err != nil || lastTry {
			return err
		}
		if err := pacer.Wait(ctx, 0); err != nil {
			return advice.Errorf("stopped waiting for VSA: %w", err).Next("If time ran out, raise the resource's timeouts.")
		}
	}
}

// CreateNamed makes an object whose name is unique on the server.
func (c Collection[T]) CreateNamed(ctx context.Context, r Request, object T) (string, error) {
	name := c.Name(object)
	return c.Create(ctx, Creation[T]{Request: r, Name: name, Like: []Where[T]{c.Named(name)}})
}
