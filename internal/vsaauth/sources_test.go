package vsaauth_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

func TestStatic(t *testing.T) {
	w := newWorld(t)
	given := w.sim.IssueAccessToken()
	authtest.Equal(t, "token", w.token(vsaauth.Static(given)), given)
	_, err := vsaauth.Static(given).Replace(t.Context(), given, true)
	mentions(t, err, "cannot be renewed", "Give a fresh one")
	authtest.NoSecrets(t, err.Error(), w.sim.Secrets())
}

func TestSession(t *testing.T) {
	w := newWorld(t)
	record := w.rotate(w.chain(inState), nil)
	session := vsaauth.Session{Access: record.Access(), Now: w.sim.Now}
	authtest.Equal(t, "token", w.token(session), record.AccessToken)
	_, rejected := session.Replace(t.Context(), record.AccessToken, true)
	w.sim.Advance(pastExpiry)
	for cause, err := range map[string]error{
		"HTTP 401": rejected, "expired at": w.failure(session), "until vsa_credential is applied": w.failure(vsaauth.Session{}),
	} {
		is(t, err, vsaauth.ErrNoUsableToken)
		mentions(t, err, cause, vsaauth.RotateFirst)
	}
	w.spent(1)
}

func TestPersonalOpensOneSessionAtATime(t *testing.T) {
	w := newWorld(t)
	signIns := 0
	personal := vsaauth.NewPersonal(func(context.Context) (string, error) {
		signIns++
		return w.sim.IssueAccessToken(), nil
	})
	first := w.token(personal)
	looked, err := personal.Replace(t.Context(), first, false)
	must(t, err)
	authtest.Equal(t, "a look", looked.Value, first)

	w.sim.ExpireAccessTokens()
	var group errgroup.Group
	for range 16 {
		group.Go(func() error {
			_, err := personal.Replace(t.Context(), first, true)
			return err
		})
	}
	must(t, group.Wait())
	w.token(personal)
	authtest.Equal(t, "sign-ins", signIns, 2)
}

func TestPersonalRepeatsAnOutageButNotARefusal(t *testing.T) {
	for failure, want := range map[error]int{errors.New("VSA is down"): 3, fmt.Errorf("%w (HTTP 401)", vsaauth.ErrSignInRefused): 1} {
		signIns := 0
		personal := vsaauth.NewPersonal(func(context.Context) (string, error) {
			signIns++
			return "", failure
		})
		for range 3 {
			_, err := personal.Token(t.Context())
			is(t, err, failure)
		}
		authtest.Equal(t, "sign-ins after "+failure.Error(), signIns, want)
	}
}

func TestPersonalWaiterCanBeInterrupted(t *testing.T) {
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	var personal *vsaauth.Personal
	personal = vsaauth.NewPersonal(func(context.Context) (string, error) {
		_, err := personal.Token(interrupted)
		is(t, err, context.Canceled)
		return "session", nil
	})
	_, err := personal.Token(t.Context())
	must(t, err)
}
