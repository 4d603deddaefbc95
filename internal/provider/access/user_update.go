package access

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// updateUser takes access away before it gives any. finishUser enables the user, once all else is seen to stand.
func updateUser(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) error {
	if err := isNotAccount(ctx, op.Call, op.ID, op.Prior.lossTo(op.Model)); err != nil {
		return err
	}
	if op.Prior.isDisabledBy(op.Config) {
		if err := setEnabled(ctx, op, false); err != nil {
			return err
		}
		op.Prior.Enabled = op.Model.Enabled
	}
	if err := takeRolesAndScopes(ctx, op); err != nil {
		return err
	}
	return op.API.UpdateUser(ctx, op.ID, func(u *vsaapi.User) {
		if change(u); changesScopes(op) {
			u.ScopeIDs = rest.Set(engine.IDsOf(op.Config.ScopeIDs))
		}
		if !op.Model.PasswordVersion.IsNull() && !op.Model.PasswordVersion.Equal(op.Prior.PasswordVersion) {
			u.Password = engine.StringOf[rest.Password](op.Config.Password)
		}
	})
}

func changesScopes(op *userOp) bool {
	return !op.Config.ScopeIDs.IsNull() && (op.Prior == nil || !op.Config.ScopeIDs.Equal(op.Prior.ScopeIDs))
}

// takeRolesAndScopes is an update of its own. On a server that only ever adds, one update would leave the user both the old and the new.
func takeRolesAndScopes(ctx context.Context, op *userOp) error {
	roles, scopes := without(engine.IDsOf(op.Prior.RoleIDs), engine.IDsOf(op.Model.RoleIDs)), []rest.ID(nil)
	if changesScopes(op) {
		scopes = without(engine.IDsOf(op.Prior.ScopeIDs), engine.IDsOf(op.Config.ScopeIDs))
	}
	if len(roles)+len(scopes) == 0 {
		return nil
	}
	err := op.API.UpdateUser(ctx, op.ID, func(u *vsaapi.User) {
		// A user needs a role, so the last one can only be exchanged.
		if u.RoleIDs.Value = without(u.RoleIDs.Value, roles); len(u.RoleIDs.Value) == 0 {
			u.RoleIDs = rest.Set(engine.IDsOf(op.Model.RoleIDs))
		}
		u.ScopeIDs.Value = without(u.ScopeIDs.Value, scopes)
	})
	if err != nil {
		return err
	}
	stored, err := op.API.Users().Get(ctx, op.ID)
	if err != nil {
		return err
	}
	return cmp.Or(
		keptOnUser(ctx, "role_ids", directoryOf(op.API.Roles()), stored.RoleIDs.Value, roles),
		keptOnUser(ctx, "scope_ids", directoryOf(op.API.Scopes()), stored.ScopeIDs.Value, scopes))
}

func keptOnUser(ctx context.Context, argument string, names directory, stored, taken []rest.ID) error {
	kept := slices.DeleteFunc(taken, func(id rest.ID) bool { return !slices.Contains(stored, id) })
	if len(kept) == 0 {
		return nil
	}
	return advice.Errorf("VSA accepted the request, but kept another value for %s: the user still has %s", argument, names.labels(ctx, kept)).
		Next("Take it away in the console, under System > User Security > Users, and apply again.")
}

// finishUser follows the read-back of a create or an update.
func finishUser(ctx context.Context, op *userOp, stored vsaapi.User, enabled bool) error {
	if changesScopes(op) && stored.ScopeIDs.Present && !engine.IDSet(stored.ScopeIDs.Value).Equal(op.Config.ScopeIDs) {
		if !op.Creating() {
			return engine.KeptByServer("scope_ids")
		}
		op.Diags.AddWarning("VSA does not show "+op.Subject()+" as it was written", advice.Sentence(engine.KeptByServer("scope_ids")))
	}
	if op.Creating() {
		// The plan had no id to record them under.
		runOf(op.Call).owners.list(byUser, stored.ID, op.Config.ScopeIDs)
	} else {
		enabled = op.Prior.Enabled.ValueBool()
	}
	if op.Model.Enabled.IsUnknown() {
		op.Model.Enabled = types.BoolValue(enabled)
	}
	if op.Config.Enabled.IsNull() || op.Config.Enabled.ValueBool() == enabled {
		return nil
	}
	return setEnabled(ctx, op, !enabled)
}

// setEnabled also learns whether this server shows a disabled user as such, which is not documented.
func setEnabled(ctx context.Context, op *userOp, enable bool) error {
	if err := op.API.EnableUser(ctx, op.ID, enable); err != nil {
		return err
	}
	stored, err := op.API.Users().Get(ctx, op.ID)
	if err != nil {
		return err
	}
	_, disabled := stored.DisabledUntil(op.Now)
	privateOf(op.Call).HidesDisabling = !enable && !disabled
	switch {
	case enable && disabled:
		return engine.KeptByServer("enabled")
	case !enable && !disabled:
		// An error would fail every apply on a server that never shows it.
		op.Diags.AddWarning(fmt.Sprintf("The provider could not confirm that user %q is disabled", stored.Name.Value),
			"VSA accepted the request, but still shows the user as active. Check it in the console, under System > User Security > Users. "+
				"Later plans take the user for disabled.")
	}
	return nil
}
