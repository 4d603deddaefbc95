package vsaauth

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// This file is how other work gets an access token where only vsa_credential may fetch one.

const (
	onlyCredentialRenews = `with token_store = "state" only vsa_credential renews it`
	dependOnCredential   = "Add depends_on = [vsa_credential.this] to each resource, data source and module of this provider block, " +
		"and apply a saved plan on the machine that made it. Or " + ownWorkspace
)

var errOneBlock = advice.Errorf(`token_store = "state" is set for more than vsa_credential, so other resources have a token only once that one has had its turn`).
	Next(dependOnCredential)

// credentialTurn is what a process knows of vsa_credential's progress.
type credentialTurn struct {
	// rotating is locked for the length of a rotation.
	rotating sync.RWMutex
	// rotated is set when a rotation begins.
	rotated atomic.Bool
	// All callers share one deadline for the read and one for the rotation, since each holds a slot that vsa_credential may need.
	readBy, rotatedBy func() time.Time
}

func newCredentialTurn(patience time.Duration) *credentialTurn {
	deadline := func() time.Time { return time.Now().Add(patience) }
	return &credentialTurn{readBy: sync.OnceValue(deadline), rotatedBy: sync.OnceValue(deadline)}
}

func (t *credentialTurn) beginRotation() (end func()) {
	t.rotating.Lock()
	t.rotated.Store(true)
	return t.rotating.Unlock
}

// borrow returns the journal's access token, if need be after vsa_credential has had its turn.
func (c *Chain) borrow(ctx context.Context, rejected string) (AccessToken, error) {
	token, err := c.journaledToken(ctx, rejected)
	if !errors.Is(err, ErrNoUsableToken) || c.outlook == nil {
		return token, err
	}
	if outlook := c.outlook(); outlook.Applying {
		c.watch(ctx, time.Until(c.credential.rotatedBy()), c.credential.rotated.Load)
	} else if outlook.Credential || outlook.Applied {
		c.watch(ctx, time.Until(c.credential.readBy()), c.stateHeard.Load)
	}
	c.credential.rotating.RLock()
	defer c.credential.rotating.RUnlock()
	token, err = c.journaledToken(ctx, rejected)
	// These two do not wrap ErrNoUsableToken, which would let a plan with no rotation in it pass unread.
	switch outlook := c.outlook(); {
	case !errors.Is(err, ErrNoUsableToken) || c.stateHeard.Load():
		return token, err
	case !outlook.Credential && !outlook.Applying:
		return token, advice.Errorf("no token was spent: %s, and the configuration has none", `with token_store = "state" only vsa_credential fetches one`).
			Next(`Add resource "vsa_credential" "this" {}, or set token_store to a place that every run shares.`)
	case outlook.Applied:
		return token, advice.Errorf("there is no access token yet: %s, and it has not had its turn", onlyCredentialRenews).Next(dependOnCredential)
	}
	return token, err
}

func (c *Chain) journaledToken(ctx context.Context, rejected string) (AccessToken, error) {
	record, err := c.Current(ctx)
	switch live := record.Access().liveAt(c.oauth.Now()); {
	case err != nil && !errors.Is(err, ErrNoChain):
		return AccessToken{}, err
	case !live && c.outlook == nil:
		return AccessToken{}, advice.Errorf("%w: %s", ErrNoUsableToken, onlyCredentialRenews).
			Next("%s Or unset VSA_TOKEN_STORE and use a login of your own, from `terraform-provider-vsa login`.", RotateFirst)
	case !live:
		return AccessToken{}, advice.Errorf("%w: %s", ErrNoUsableToken, onlyCredentialRenews).
			Next("Give a data source depends_on = [vsa_credential.this], which leaves its read to the apply. To read in the plan, rotate first. %s Or %s", RotateFirst, ownWorkspace)
	case record.AccessToken == rejected:
		return AccessToken{}, rejectedEarly("the access token")
	}
	return record.Access(), nil
}
