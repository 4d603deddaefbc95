package rest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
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
	// Resembles, if set, tells the new object from somebody else's of the same name, when VSA did not confirm the create.
	Resembles func(T) bool

	// Shared, if set, lists the same rows in a request that others may share, or none if it cannot.
	Shared func(context.Context) []T

	// accepted: VSA answered with success. replied is the number in that answer, which may be no id.
	accepted bool
	replied  ID
}

// NamesakesAllowed suits a kind whose names need not be unique.
func NamesakesAllowed[T any](T) bool { return false }

func Post(route string, body any) Request {
	return Request{Method: http.MethodPost, Route: route, Body: body}
}

// Create makes an object and returns its key. It looks for the name first, so
// that after a lost reply, a 5xx or a reply with no id, a newcomer can only be ours.
func (c collection[T]) Create(ctx context.Context, made Creation[T]) (string, error) {
	defer c.Lock(c.Routes.ListRoute + " " + made.Name)()
	before, err := c.existingLike(ctx, made)
	if err != nil {
		return "", err
	}
	made.Request.Resend = IfThrottled
	for try := 1; ; try++ {
		c.listCache().creating.Add(1)
		reply, sendErr := c.Client.Write(ctx, made.Request)
		c.listCache().creating.Add(-1)
		c.Client.mark(c.lastCreateOf(made.Name))
		made.accepted = sendErr == nil
		made.replied, _ = only[ID](reply)
		unknown, mayHaveRun := errors.AsType[unknownOutcome](sendErr)
		patience := LongestLag
		switch {
		case mayHaveRun:
			patience = max(CreateLag, min(LongestLag, int(unknown.retryAfter/c.Client.options.Pause)))
		case errors.Is(sendErr, ErrBlocked):
			patience = 0
		case Refused(sendErr) && try == 1:
			// The name may have been taken since the look. If this look fails, VSA's own words do.
			now, _ := c.listAsOf(ctx, c.Client.fromNow(), made.Like)
			return "", cmp.Or(c.nameTaken(made, now...), refusedCreate(sendErr))
		case Refused(sendErr):
			patience = CreateLag // What took the name may be the first request, carried out late.
		case sendErr != nil:
			return "", sendErr
		case made.ReplyHasID && made.replied != "":
			return string(made.replied), nil
		}
		key, err := c.AwaitNewcomer(ctx, made, before, patience)
		switch {
		case key != "":
			return key, nil
		case errors.Is(err, ErrExists):
			return "", err
		case errors.Is(sendErr, ErrBlocked):
			return "", sendErr
		case err != nil && len(before) == 0 && !errors.Is(err, errSeveralNewcomers):
			return "", fmt.Errorf("the %s %q may have been created, but %w: %w", c.Routes.Noun, made.Name, ErrUnidentified, err)
		case err != nil || sendErr == nil:
		// It is not there after the lag, so the request was not carried out.
		case Refused(sendErr): // VSA also answers 500 to a body that it dislikes.
			return "", refusedCreate(cmp.Or(unknown.cause, sendErr))
		case try == 1 || try < maxTries && unknown.status == http.StatusServiceUnavailable:
			continue
		}
		return "", advice.Errorf("the %s %q may have been created, but was not found afterwards (%s)", c.Routes.Noun, made.Name,
			cmp.Or(errors.Join(sendErr, err), errors.New("VSA accepted the request"))).
			Next("Look for it in the console. Import it if it is there, and apply again if it is not.")
	}
}

func refusedCreate(err error) error {
	return WithNextStep(err, "Correct what VSA's message names. The name may be taken by one that the VSA user cannot see.")
}

// nameTaken returns ErrExists if one of the rows has taken the name.
func (c collection[T]) nameTaken(made Creation[T], rows ...T) error {
	for _, old := range rows {
		if made.Taken == nil || made.Taken(old) {
			return advice.Errorf("the %s %q %w (id %s)", c.Routes.Noun, c.NameOf(old), ErrExists, c.KeyOf(old)).
				Next("Choose another name, or bring that one under Terraform with an import block.")
		}
	}
	return nil
}

// existingLike returns the objects that a new one could be mistaken for, or
// ErrExists. A shared look may find the name free, but only a fresh one finds it taken.
func (c collection[T]) existingLike(ctx context.Context, made Creation[T]) ([]T, error) {
	before, err := c.namesakes(ctx, made.Name, made.Like)
	if err == nil && len(before) > 0 {
		before, err = c.listAsOf(ctx, c.Client.fromNow(), made.Like)
	}
	return before, cmp.Or(err, c.nameTaken(made, before...))
}

var errSeveralNewcomers = errors.New("several of that name appeared at once")

// AwaitNewcomer returns the key of the matching row that was not there before, or "".
func (c collection[T]) AwaitNewcomer(ctx context.Context, made Creation[T], before []T, patience int) (key string, err error) {
	// The end of a long list is worth one look, when VSA has said that the object is there.
	endFirst := made.accepted
	err = c.Client.Poll(ctx, patience, func() (bool, error) {
		wanted := c.Client.fromNow()
		if endFirst {
			wanted, endFirst = c.additionsFromNow(), false
		}
		rows, err := c.candidates(ctx, made, wanted)
		rows = slices.DeleteFunc(rows, func(row T) bool {
			return slices.ContainsFunc(before, func(old T) bool { return c.KeyOf(old) == c.KeyOf(row) })
		})
		if i := slices.IndexFunc(rows, func(row T) bool { return c.KeyOf(row) == string(made.replied) }); i >= 0 {
			rows = rows[i : i+1]
		}
		switch {
		case len(rows) == 0:
			return false, err
		case len(rows) > 1:
			return true, errSeveralNewcomers
		case !made.accepted && made.Resembles != nil && !made.Resembles(rows[0]):
			return true, c.nameTaken(made, rows[0])
		}
		key = c.KeyOf(rows[0])
		c.noteRead(lastRead[T]{row: rows[0], listed: true})
		return true, nil
	})
	return key, err
}

// candidates returns the rows that may be the new object.
func (c collection[T]) candidates(ctx context.Context, made Creation[T], wanted freshness) ([]T, error) {
	// A batch of long lists would take many pages.
	if known := c.listCache().whole.Load(); made.Shared != nil && (known == nil || len(known.rows) < pageSize/batchSize) {
		began := c.Client.tick()
		if rows := made.Shared(ctx); len(rows) > 0 {
			return c.matching(c.cacheAll(rows, c.Client.date(began)).rows, made.Like), nil
		}
	}
	// Terraform starts its resources moments apart. A create that ends just after this listing began would wait for it, and then for its own.
	if c.listCache().creating.Load() > 0 && serverSide(made.Like).odata == "" && !c.Client.options.NoBatching {
		_ = sleep(ctx, c.Client.options.Pause/8) // The listing reports a context that has ended.
	}
	return c.listAsOf(ctx, wanted, made.Like)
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

// CreateNamed makes an object whose name is unique on the server. details picks what else must agree, when VSA did not confirm the create.
func (c collection[T]) CreateNamed(ctx context.Context, r Request, object T, details ...func(T) Text) (string, error) {
	name := c.Name(object)
	return c.Create(ctx, Creation[T]{Request: r, Name: name, Like: []Where[T]{c.Named(name)}, Resembles: AgreesWith(object, details...)})
}

// AgreesWith matches the rows that contradict none of an object's details. A list may leave a detail out.
func AgreesWith[T any](sent T, details ...func(T) Text) func(T) bool {
	return func(row T) bool {
		return !slices.ContainsFunc(details, func(of func(T) Text) bool {
			ours, theirs := strings.TrimSpace(string(of(sent))), strings.TrimSpace(string(of(row)))
			return ours != "" && theirs != "" && !SameName(ours, theirs)
		})
	}
}
