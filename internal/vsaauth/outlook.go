package vsaauth

import (
	"context"
	"errors"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Outlook is what a provider's process can tell of the state before Terraform shows it vsa_credential.
type Outlook struct {
	// Credential means that the configuration has a vsa_credential.
	Credential bool
	// Applied means that the state has resources from an earlier apply.
	Applied bool
	// Applying means that this process has been asked to make a change.
	Applying bool
}

// ErrHeldBack stops a run that vsa_credential has not reached in time. Unlike ErrNoUsableToken it
// excuses no read, since the plan would then have no changes and nothing to show for it.
var ErrHeldBack = errors.New("refresh_token was held back")

// restoreFromState skips the refresh, since vsa_credential may depend on a resource that cannot be read yet.
const restoreFromState = "`terraform plan -refresh=false -target=vsa_credential.this`"

// awaitState gives vsa_credential its chance before this process first sends a token. Terraform reads resources
// in no set order, and the state may know that the token is spent, or is another set-up's. It returns the newest record.
func (c *Chain) awaitState(ctx context.Context, record Record) (Record, error) {
	if c.outlook == nil || c.inState {
		return record, nil
	}
	unrecorded := record.Generation == 0
	var note Attempt
	heard := func() bool {
		if c.stateHeard.Load() {
			return true
		}
		// vsa_credential may be in another process, under an alias.
		note, _ = c.store.LastAttempt(ctx, record.Key)
		stored, _ := c.store.Load(ctx, record.Key)
		// What the state said before the token was first sent is out of date.
		return unrecorded && (note.Confirmed && note.SentAt.IsZero() && note.Generation == 0 || note.Elsewhere.Owner != "") || stored.Generation > record.Generation
	}
	if outlook := c.outlook(); !outlook.Credential && (!outlook.Applied || !unrecorded) {
		return record, nil
	}
	if heard() {
		return c.Current(ctx)
	}
	// An apply never reads a vsa_credential that does not change, so without cause for doubt the wait is short.
	patience := c.patience.Winner
	if !unrecorded && !note.concerns(record) && (note.Confirmed || !c.unnamed) {
		patience /= 5
	}
	first := !c.stateAwaited
	if c.stateAwaited = true; first && c.watch(ctx, patience, heard) {
		return c.Current(ctx)
	}
	// The resources that wait may fill all of Terraform's slots. Only giving way lets vsa_credential be read.
	if outlook := c.outlook(); outlook.Credential && outlook.Applied && unrecorded {
		if chains, err := c.store.Chains(ctx, record.Account); err == nil && len(chains) == 0 {
			return Record{}, advice.Errorf("%w: the token store is empty, and vsa_credential may hold that token's successor", ErrHeldBack).
				Next("Run %s, then plan again. If that resource has count = 0 and refresh_token has never been used, "+
					"run `terraform-provider-vsa check` with the same token_store instead.", restoreFromState)
		}
	}
	return record, ctx.Err()
}

// confirmBootstrap notes for other processes that the state knows nothing of the bootstrap token.
func (c *Chain) confirmBootstrap(ctx context.Context) {
	if c.bootstrap == "" || c.inState || c.forbid != nil {
		return
	}
	key := c.oauth.KeyFor(c.bootstrap)
	if _, err := c.store.Load(ctx, key); errors.Is(err, ErrNoRecord) {
		c.amend(ctx, key, func(note *Attempt) { note.Confirmed = true })
	}
}

// warnOfUnnamedStore is for a throwaway container that nothing marks as a runner, and for a command that lacks Terraform's token_store.
func (c *Chain) warnOfUnnamedStore(spent Record) {
	if c.unnamed && spent.Generation == 0 {
		c.warn(advice.Errorf("no token_store is named, so refresh_token was spent into this machine's own store, %s", c.store.Location(spent.Key)).
			Next("That is fine on a machine that keeps its disk. If this one is thrown away, or the token was meant for a pipeline, " +
				"set token_store there and give it a new token from `terraform-provider-vsa login --print`."))
	}
}
