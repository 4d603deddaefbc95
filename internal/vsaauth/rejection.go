package vsaauth

import (
	"errors"
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Errors for a refresh token that VSA has refused. Nothing is erased on their account.
var (
	ErrRejected = errors.New("VSA rejected the refresh token")
	// ErrReplyLost is the one window that cannot be closed.
	ErrReplyLost = errors.New("VSA rotated the token, and its reply never reached the token store")
)

const signInAgain = "Unset refresh_token (VSA_REFRESH_TOKEN) and run `terraform-provider-vsa login`, " +
	"or set it to the output of `terraform-provider-vsa login --print`. Nothing in VSA or in state is lost."

// explainRejection names the likeliest cause, since VSA gives one answer for them all.
func (c *Chain) explainRejection(refused Record, attempt Attempt, answer error) error {
	rejection := fmt.Errorf("%w of %s (%w)", ErrRejected, refused, answer)
	switch {
	case c.redirectChanged(refused):
		return advice.Errorf("%w: redirect_uri is %q, and this chain last worked with %q", rejection, c.oauth.RedirectURI, refused.RedirectURI).
			Next(checkRedirectURI)
	case attempt.concerns(refused):
		return advice.Errorf("%w: it was sent at %s by a run that was killed or cut off, so %w", rejection, stamp(attempt.SentAt), ErrReplyLost).
			Next("If that run named a rescue file, run Terraform once on that machine, which moves it into %s. If not, the chain has ended. %s",
				c.store.Location(refused.Key), signInAgain)
	case refused.Generation == 0 && c.inState:
		return advice.Errorf("%w: refresh_token is spent, expired or mistyped, and Terraform showed this run no successor", rejection).
			Next("If vsa_credential holds the chain in state and is being replaced, rotate it with keepers instead. Otherwise check client_secret " +
				"and redirect_uri, then run `terraform-provider-vsa login --print` and set refresh_token (VSA_REFRESH_TOKEN) to the new token. Nothing in VSA or in state is lost.")
	case refused.Generation == 0:
		return advice.Errorf("%w: refresh_token is spent, expired or mistyped, and %s holds no successor", rejection, c.store.Location(refused.Key)).
			Next("Check client_secret and redirect_uri, letter for letter. If it was spent elsewhere, use that token_store, "+
				"or restore vsa_credential's copy with %s. Otherwise the chain has ended. %s", restoreFromState, signInAgain)
	case c.oauth.Now().After(refused.RefreshTokenExpiresAt):
		return advice.Errorf("%w: it expired at %s, after %d days without use", rejection,
			stamp(refused.RefreshTokenExpiresAt), refused.RefreshTokenExpiresAt.Sub(refused.RotatedAt)/day).Next(signInAgain)
	}
	return advice.Errorf("%w: it was spent by a run with another token store or a newer state, or it has expired or been revoked, or client_secret is wrong", rejection).
		Next("Check client_secret, and that every run shares one token_store. Otherwise the chain has ended. %s", signInAgain)
}

func (c *Chain) redirectChanged(record Record) bool {
	return record.RedirectURI != "" && record.RedirectURI != c.oauth.RedirectURI
}

func (o *OAuth) explainCode(err *exchangeError) error {
	if !err.rejected {
		return err
	}
	return advice.Errorf("VSA rejected the code (%w): it is used, mistyped or older than 5 minutes, or redirect_uri or client_secret is not the registered one", err).
		Next("Check that the client is registered with %q, then run `terraform-provider-vsa login` again.", o.RedirectURI)
}
