package vsaauth

import (
	"context"
	"errors"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

const day = 24 * time.Hour

// DefaultRefreshTokenLifetime is how long VSA keeps an unused refresh token, unless its administrator chose otherwise.
const DefaultRefreshTokenLifetime = 60 * day

// ErrNoUsableToken means that there is no live access token and that this
// set-up may not fetch one here. Nothing is broken.
var ErrNoUsableToken = errors.New("there is no usable access token")

// RotateFirst is the cure for ErrNoUsableToken where only vsa_credential renews.
const RotateFirst = "Run `terraform apply -auto-approve -target=vsa_credential.this`, with your resource's address, and try again. " +
	"Do that only where the state can be locked and written, and never with -lock=false: a rotation that is not saved ends the chain."

const ownWorkspace = `give vsa_credential a workspace of its own, as the guide "State alone" shows.`

// AccessToken is a bearer token. A zero ExpiresAt means that its end is not known.
type AccessToken struct {
	Value     string
	ExpiresAt time.Time
}

// String keeps the token out of anything that prints it.
func (AccessToken) String() string { return "an access token" }

// GoString does the same for %#v.
func (t AccessToken) GoString() string { return t.String() }

func (t AccessToken) liveAt(now time.Time) bool {
	return t.Value != "" && (t.ExpiresAt.IsZero() || now.Before(t.ExpiresAt))
}

// Source hands out access tokens. It is safe for concurrent use.
type Source interface {
	// Token returns a token that should work.
	Token(ctx context.Context) (AccessToken, error)
	// Replace returns a token in place of one that VSA answered with 401. Unless
	// renew is set it only looks for one that somebody else has fetched, and
	// returns the rejected token when there is none.
	Replace(ctx context.Context, rejected string, renew bool) (AccessToken, error)
}

// Static is an access token that the user gave, which nothing can renew.
type Static string

// String keeps the token out of anything that prints it.
func (Static) String() string { return "a given access token" }

// GoString does the same for %#v.
func (s Static) GoString() string { return s.String() }

// Token implements Source.
func (s Static) Token(context.Context) (AccessToken, error) {
	return AccessToken{Value: string(s)}, nil
}

// Replace implements Source.
func (Static) Replace(context.Context, string, bool) (AccessToken, error) {
	return AccessToken{}, advice.Errorf("VSA rejected access_token (HTTP 401): it is wrong or has expired, and cannot be renewed").
		Next("Give a fresh one and plan again: what was done is in the state. If a vsa_credential lends it, apply that first, " +
			"with a new value in keepers if it plans no rotation. OAuth and a personal access token renew themselves.")
}

// Session is the access token that a vsa_credential lends to another provider
// configuration. It is empty while that token is not yet known.
type Session struct {
	Access AccessToken
	Now    func() time.Time
}

// Token implements Source.
func (s Session) Token(context.Context) (AccessToken, error) {
	switch {
	case s.Access.Value == "":
		return AccessToken{}, noUsableToken("the session has none until vsa_credential is applied")
	case !s.Access.liveAt(s.Now()):
		return AccessToken{}, noUsableToken("the session's token expired at " + stamp(s.Access.ExpiresAt))
	}
	return s.Access, nil
}

// Replace implements Source.
func (Session) Replace(context.Context, string, bool) (AccessToken, error) {
	return AccessToken{}, rejectedEarly("the session's token")
}

func noUsableToken(reason string) error {
	return advice.Errorf("%w: %s", ErrNoUsableToken, reason).Next("%s If Terraform refuses the -target, as it does with a pending moved block, %s", RotateFirst, ownWorkspace)
}

// rejectedEarly has its own cure, because by the clock no rotation is due.
func rejectedEarly(token string) error {
	return advice.Errorf("%w: VSA has ended %s (HTTP 401)", ErrNoUsableToken, token).
		Next("%s If that plans no rotation, change a value in its keepers.", RotateFirst)
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// turnstile is a mutex whose waiters can be cancelled.
type turnstile chan struct{}

func newTurnstile() turnstile { return make(turnstile, 1) }

func (t turnstile) enter(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turnstile) leave() { <-t }
