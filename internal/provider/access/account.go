package access

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// The guards that keep a plan from locking out the account that the provider signs in as, or deleting what
// VSA has built in. The apply repeats them, since a plan that has no usable token cannot ask who is signed in.

var errLockOut = errors.New("the account that the provider signs in as")

// lockOut is the refusal of a change. what is followed by the account's name.
func lockOut(what string, account vsaapi.User) error {
	return advice.Errorf("this would %s %q, %w", what, account.Name.Value, errLockOut).
		Next("%s To make the change, use the console or sign in as another user.", vsa.LetGoAdvice)
}

// reportLockOut puts the outcome of a guard into a plan.
func reportLockOut(diags *diag.Diagnostics, err error) {
	switch {
	case errors.Is(err, errLockOut):
		diags.AddError("This plan would lock the provider out", advice.Sentence(err))
	case err != nil && !errors.Is(err, vsaauth.ErrNoUsableToken):
		diags.AddError("Cannot check that this plan leaves the provider its access", advice.Sentence(err))
	}
}

// signedIn holds the account for one plan or apply.
type signedIn struct {
	mu      sync.Mutex
	account *vsaapi.User
}

// signedInAccount asks VSA once in a run. If VSA will not say, it warns and returns an account with no id.
func signedInAccount(ctx context.Context, api *vsaapi.Client, ledger *engine.Ledger, diags *diag.Diagnostics) (vsaapi.User, error) {
	known := engine.Shared[signedIn](ledger)
	known.mu.Lock()
	defer known.mu.Unlock()
	if known.account == nil {
		account, err := api.SignedInUser(ctx)
		if errors.Is(err, rest.ErrForbidden) || errors.Is(err, rest.ErrNotFound) {
			diags.AddWarning("VSA does not say who is signed in", "So nothing checks that this change leaves the provider its own access. "+advice.Sentence(err))
		} else if err != nil {
			return account, fmt.Errorf("asking who is signed in: %w", err)
		}
		known.account = &account
	}
	return *known.account, nil
}

// keepsOwnScope refuses to take from the account its last scope, or the one that shows everything.
// It may lose any other: VSA may give each new scope to its maker, and offboarding must still work.
func keepsOwnScope(ctx context.Context, api *vsaapi.Client, ledger *engine.Ledger, account vsaapi.User, id rest.ID) error {
	if !slices.Contains(account.ScopeIDs.Value, id) {
		return nil
	}
	scope, err := api.Scopes().Get(ctx, string(id))
	if err != nil {
		return rest.IgnoreNotFound(err)
	}
	hasAnother := slices.ContainsFunc(account.ScopeIDs.Value, func(other rest.ID) bool {
		return other != id && ledger.Fates().Of(scopeObject(other)) != engine.Goes
	})
	showsEverything, err := api.ShowsEverything(ctx, scope)
	if err != nil {
		return err
	}
	if showsEverything || !hasAnother {
		return lockOut(fmt.Sprintf("take scope %q from", scope.Name.Value), account)
	}
	return nil
}
