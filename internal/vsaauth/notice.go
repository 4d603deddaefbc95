package vsaauth

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Notice is a warning in the plan or the apply of vsa_credential.
type Notice struct{ Summary, Detail string }

// ChangeNotice tells a plan that changes chains or owners from a plain rotation, which looks the same. It may be nil.
func (c *Chain) ChangeNotice(ctx context.Context, held Checkpoint, standing Standing) *Notice {
	const changes = "This plan puts another chain in vsa_credential"
	switch standing {
	case Own:
		if login, found := c.Standby(ctx, held.Record); found && errors.Is(c.Obstacle(ctx, held.Record), ErrRejected) {
			return &Notice{changes, fmt.Sprintf("VSA has rejected chain %s. If it does so again, this machine's login, chain %s, takes its place.", held.Chain, login.Chain)}
		}
	case Superseded:
		return &Notice{changes, fmt.Sprintf("The state holds chain %s, and refresh_token or a later login names another. After this apply the state no longer holds %[1]s. "+
			"If a pipeline takes that chain from the state, give it the same refresh_token, or do not apply this plan.", held.Chain)}
	case Movable:
		return &Notice{"This plan moves the VSA token chain", fmt.Sprintf("Chain %s was last kept by another set-up. After this apply it is kept in %s, and the old set-up stops working. "+
			"If you do not mean to move it, set token_store to the old place (see kept_in), or run `terraform-provider-vsa login` for a chain of your own.",
			held.Chain, c.Owner().Describe())}
	case Foreign:
		return &Notice{"vsa_credential is left as it is", fmt.Sprintf("Its chain, %s, is kept in %s for client %s, and this run has another login or client. "+
			"Only that set-up rotates it. If that set-up is gone, run `terraform state rm vsa_credential.this` and apply.", held.Chain, held.Owner.Describe(), held.ClientID)}
	}
	return nil
}

// LapseNotice is nil unless the refresh token is near its end.
func (r Record) LapseNotice(now time.Time, rotating bool) *Notice {
	if !r.Lapsing(now) {
		return nil
	}
	summary, next := fmt.Sprintf("The VSA refresh token has %d days left", r.DaysLeft(now)), "Applying this plan rotates it."
	switch {
	case r.DaysLeft(now) < 0:
		summary, next = "The VSA refresh token has probably lapsed", "If VSA rejects it, sign in again with `terraform-provider-vsa login`."
	case !rotating:
		next = "This plan does not rotate it: lower rotate_after, or change a value in keepers, and apply."
	}
	return &Notice{summary, fmt.Sprintf("Left unused, it lapses at %s. %s If this server keeps tokens for another length of time, set refresh_token_lifetime.",
		stamp(r.RefreshTokenExpiresAt), next)}
}

// RemovalNotice is for a vsa_credential that is destroyed. keptIn is "" if its chain is not this run's.
func RemovalNotice(keptIn string, inJournal bool) *Notice {
	kept := "It is kept in " + keptIn + "."
	if keptIn == "" {
		kept = "This provider configuration does not use its chain."
	} else if inJournal {
		kept += " That is this machine's disk: an apply elsewhere needs a new refresh_token, from `terraform-provider-vsa login --print`."
	}
	return &Notice{"The refresh token was not revoked", "VSA has no route that revokes a token. " + kept +
		" To end it, revoke the client's refresh tokens under System > Server Management > OAuth Clients. If vsa_credential is only being replaced, there is nothing to do."}
}
