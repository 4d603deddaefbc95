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
	case engine.Unchecked(err):
		diags.AddError("Cannot check that this plan leaves the provider its access", advice.Sentence(err))
	}
}

// signedIn holds the account for one plan or apply.
type signedIn struct {
	mu      sync.Mutex
	account *vsaapi.User
}

// signedInAccount asks VSA once in a run.
func signedInAccount(ctx context.Context, call vsa.Call) (vsaapi.User, error) {
	known := &runOf(call).account
	known.mu.Lock()
	defer known.mu.Unlock()
	if known.account == nil {
		account, err := call.API.SignedInUser(ctx)
		if err != nil {
			return account, advice.Also(fmt.Errorf("asking who is signed in: %w", err), "If VSA never says, make this change in the console.")
		}
		known.account = &account
	}
	return *known.account, nil
}

// keepsOwnScope refuses to take from the account its last scope, or the one that shows everything.
// It may lose any other: VSA may give each new scope to its maker, and offboarding must still work.
func keepsOwnScope(ctx context.Context, call vsa.Call, id rest.ID) error {
	account, err := signedInAccount(ctx, call)
	if err != nil || !slices.Contains(account.ScopeIDs.Value, id) {
		return err
	}
	scope, err := call.API.Scopes().Get(ctx, string(id))
	if err != nil {
		return rest.IgnoreNotFound(err)
	}
	hasAnother := slices.ContainsFunc(account.ScopeIDs.Value, func(other rest.ID) bool { return other != id && !call.Run.Action(scopeObject(other)).Goes() })
	showsEverything, err := call.API.ShowsEverything(ctx, scope)
	if err == nil && (showsEverything || !hasAnother) {
		return lockOut(fmt.Sprintf("take scope %q from", scope.Name.Value), account)
	}
	return err
}

// sparesAccountAmong is keepsOwnScope for a scope that only some users lose.
func sparesAccountAmong(ctx context.Context, call vsa.Call, losing []rest.ID, scope rest.ID) error {
	account, err := signedInAccount(ctx, call)
	if err != nil || !slices.Contains(losing, account.ID) {
		return err
	}
	return keepsOwnScope(ctx, call, scope)
}
