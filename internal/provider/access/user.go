package access

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type userModel struct {
	engine.Base
	Name                       types.String `tfsdk:"name"`
	FirstName                  types.String `tfsdk:"first_name"`
	LastName                   types.String `tfsdk:"last_name"`
	Email                      types.String `tfsdk:"email"`
	RoleIDs                    types.Set    `tfsdk:"role_ids"`
	ScopeIDs                   types.Set    `tfsdk:"scope_ids"`
	DefaultStaffOrganizationID types.String `tfsdk:"default_staff_organization_id"`
	DefaultStaffDepartmentID   types.String `tfsdk:"default_staff_department_id"`
	Enabled                    types.Bool   `tfsdk:"enabled"`
	Password                   types.String `tfsdk:"password_wo"`
	PasswordVersion            types.Int64  `tfsdk:"password_wo_version"`
}

type userOp = vsa.Operation[userModel]

var userResource = vsa.Resource[userModel, vsaapi.User]{
	Name: "user", Noun: "user",
	Description: "An account that signs in to VSA.\n\nThe password is write-only, which needs Terraform or OpenTofu 1.11: it enters neither state, a plan nor a URL. " +
		"A plan is refused if it deletes, disables or renames the account that the provider signs in as, or takes a role or a scope from it.\n\n" +
		"~> Servers hardened since 2021 reset the connection when a user is changed or deleted, and may when one is created. There, manage users in the console and use the `vsa_user` data source. " +
		"Other servers may keep a role or a scope that an update takes away. The apply then fails and names it.",
	Attributes: engine.Attributes{
		"name":       engine.RequiredText("Name to sign in with.", engine.AName),
		"first_name": engine.RequiredText("First name.", engine.AName),
		"last_name":  engine.RequiredText("Last name.", engine.AName),
		"email":      engine.RequiredText("E-mail address.", engine.AName),
		"role_ids":   engine.RequiredIDs("IDs of all its roles. It needs at least one."),
		"scope_ids":  userScopes(),

		"default_staff_organization_id": engine.ServerText("ID of the organization for its staff record. Removing it clears it, except on an imported user.", engine.AnID),
		"default_staff_department_id":   engine.ServerText("ID of the department for its staff record. Removing it clears it, except on an imported user.", engine.AnID),

		"enabled": engine.ServerBool("Whether it may sign in. Unset, a new user is enabled, and after that the console decides. " +
			"An account counts as disabled while VSA shows it so for more than a day to come."),
		"password_wo": schema.StringAttribute{Optional: true, Sensitive: true, WriteOnly: true, Validators: []validator.String{stringvalidator.LengthAtLeast(1)},
			MarkdownDescription: "Password. A new user needs one. It is sent on creation, and again whenever `password_wo_version` changes."},
		"password_wo_version": schema.Int64Attribute{Optional: true, Validators: []validator.Int64{int64validator.AlsoRequires(path.MatchRoot("password_wo"))},
			MarkdownDescription: "Change this number to send `password_wo` again."},
	},
	Bind: func(b *engine.Binding, m *userModel, u *vsaapi.User) {
		engine.Always(b, "name", engine.AsName, &m.Name, &u.Name)
		engine.Always(b, "first_name", engine.AsText, &m.FirstName, &u.FirstName)
		engine.Always(b, "last_name", engine.AsText, &m.LastName, &u.LastName)
		engine.Always(b, "email", engine.AsName, &m.Email, &u.Email)
		engine.Always(b, "role_ids", engine.AsIDs, &m.RoleIDs, &u.RoleIDs)
		// The plan holds the scopes even while they are unset. Only the configuration's are sent.
		if !b.ToServer() {
			engine.Always(b, "scope_ids", engine.AsIDs, &m.ScopeIDs, &u.ScopeIDs)
		}
		engine.IfSet(b, "default_staff_organization_id", engine.AsID, &m.DefaultStaffOrganizationID, &u.DefaultStaffOrganization)
		engine.IfSet(b, "default_staff_department_id", engine.AsID, &m.DefaultStaffDepartmentID, &u.DefaultStaffDepartment)
	},
	PlanRules: vsa.PlanRules[userModel]{
		CaseInsensitive: []string{"name"}, UniqueBy: []string{"name"},
		Modify:      planUser,
		PlanDestroy: planUserDestroy,
	},
	Objects: func(op *userOp) rest.Collection[vsaapi.User] { return op.API.Users() },
	Create: func(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) (string, error) {
		user := engine.NewObject(change)
		user.ScopeIDs, user.Password = rest.Set(engine.IDsOf(op.Config.ScopeIDs)), engine.StringOf[rest.Password](op.Config.Password)
		return op.API.CreateUser(ctx, user)
	},
	Update: updateUser,
	Delete: deleteUser,
	AfterGone: func(op *userOp) {
		if op.Model.Enabled.Equal(types.BoolValue(false)) {
			runOf(op.Call).goneDisabled.Store(rest.FoldName(op.Model.Name.ValueString()), true)
		}
	},
	AfterRead: func(ctx context.Context, op *userOp, u vsaapi.User) error {
		if op.Pass == engine.Importing {
			privateOf(op.Call).ImportedUser = true
		}
		_, disabled := u.DisabledUntil(op.Now)
		switch {
		case op.Pass == engine.Completing:
			return finishUser(ctx, op, u, !disabled)
		case op.Pass == engine.Importing, disabled, u.DisableUntil.Present && !privateOf(op.Call).HidesDisabling:
			op.Model.Enabled = types.BoolValue(!disabled)
		}
		return nil
	},
}

func userScopes() schema.SetAttribute {
	attribute := engine.OptionalIDs("IDs of all its scopes: one that it is given elsewhere is taken away. Unset leaves them alone, and `[]` means none. " +
		"Leave it unset where `vsa_scope_member`, or `user_ids` of `vsa_scope`, gives this user a scope.")
	attribute.Computed, attribute.PlanModifiers = true, []planmodifier.Set{setplanmodifier.UseStateForUnknown()}
	return attribute
}

func planUser(ctx context.Context, p *vsa.Plan[userModel]) {
	// An import reads the staff defaults, and a configuration that never named them must not clear them.
	var unset userModel
	if p.Prior != nil && privateOf(p.Call).ImportedUser {
		unset = *p.Prior
	}
	if p.Config.DefaultStaffOrganizationID.IsNull() {
		p.Planned.DefaultStaffOrganizationID = unset.DefaultStaffOrganizationID
	}
	if p.Config.DefaultStaffDepartmentID.IsNull() {
		p.Planned.DefaultStaffDepartmentID = unset.DefaultStaffDepartmentID
	}
	diags, run := p.Diags, runOf(p.Call)
	run.owners.list(byUser, engine.IDOf(p.Planned.ID), p.Config.ScopeIDs).report(ctx, p.Call)
	_, wasDisabled := run.goneDisabled.Load(rest.FoldName(p.Planned.Name.ValueString()))
	switch {
	case p.Prior != nil:
		if p.Prior.isDisabledBy(p.Config) {
			run.leavers.Store(engine.IDOf(p.Prior.ID), true)
		}
		reportLockOut(diags, isNotAccount(ctx, p.Call, p.Prior.ID.ValueString(), p.Prior.lossTo(p.Planned)))
	case wasDisabled && p.Config.Enabled.IsNull() && !p.Run.Command.Destroys:
		diags.AddError("This plan would bring back "+p.Subject(), "It was disabled, and has since been deleted in the console. "+
			"Remove it from the configuration, with all that refers to it. To make it again, set enabled to true or to false.")
	case p.Config.Password.IsNull():
		diags.AddAttributeError(path.Root("password_wo"), "A new user needs a password",
			"Set password_wo. If the user exists already, bring it under Terraform with an import block.")
	}
}

func planUserDestroy(ctx context.Context, op *userOp) {
	reportLockOut(op.Diags, isNotAccount(ctx, op.Call, op.ID, "delete"))
	own := privateOf(op.Call)
	if own.CreatesEnabled = op.Successor != nil && !op.Successor["enabled"].IsKnown(); own.CreatesEnabled && op.Model.Enabled.Equal(types.BoolValue(false)) {
		op.Diags.AddError("Replacing user "+op.Model.Name.String()+" would enable it", advice.Sentence(errWouldEnable))
	}
}

var errWouldEnable = advice.Errorf("it is disabled, and the user that replaces it is enabled while the argument is unset").Next("Set enabled to false or to true.")

// deleteUser repeats the plan's guards, since the user may have been disabled after the last refresh.
func deleteUser(ctx context.Context, op *userOp) error {
	if err := isNotAccount(ctx, op.Call, op.ID, "delete"); err != nil {
		return err
	}
	if privateOf(op.Call).CreatesEnabled {
		stored, err := op.API.Users().Get(ctx, op.ID)
		if _, disabled := stored.DisabledUntil(op.Now); disabled {
			return errWouldEnable
		} else if rest.IgnoreNotFound(err) != nil {
			return err
		}
	}
	return op.API.DeleteUser(ctx, op.ID)
}

func (m *userModel) isDisabledBy(next userModel) bool {
	return m.Enabled.ValueBool() && next.Enabled.Equal(types.BoolValue(false))
}

// lossTo says how a change could stop the user from signing in or working as before, or returns "".
// A value that is not known yet is judged in the apply.
func (m *userModel) lossTo(next userModel) string {
	drops := func(before, after types.Set) bool {
		ids := engine.IDsOf(after)
		return !after.IsUnknown() && len(ids) == len(after.Elements()) && len(without(engine.IDsOf(before), ids)) > 0
	}
	switch {
	case m.isDisabledBy(next):
		return "disable"
	case drops(m.RoleIDs, next.RoleIDs):
		return "take a role from"
	case drops(m.ScopeIDs, next.ScopeIDs):
		return "take a scope from"
	case !next.Name.IsUnknown() && !engine.SameName(m.Name, next.Name):
		return "rename"
	}
	return ""
}

// isNotAccount refuses a loss to the account that the provider signs in as.
func isNotAccount(ctx context.Context, call vsa.Call, id, loss string) error {
	if loss == "" {
		return nil
	}
	account, err := signedInAccount(ctx, call)
	if err == nil && string(account.ID) == id {
		return lockOut(loss, account)
	}
	return err
}

var userData = vsa.DataSource[vsaapi.User]{
	Name: "user", PluralName: "users", Subject: "the accounts that sign in to VSA, with their roles and scopes", HasDetails: true,
	Objects: engine.EveryOne((*vsaapi.Client).Users),
	Names:   []engine.Argument[vsaapi.User]{engine.ByOwnName("name", (*vsaapi.Client).Users)},
	Columns: engine.Columns[vsaapi.User]{
		engine.TextColumn("id", "ID of the user.", func(u vsaapi.User) rest.ID { return u.ID }),
		engine.TextColumn("name", "Name to sign in with.", func(u vsaapi.User) rest.Text { return u.Name.Value }),
		engine.TextColumn("first_name", "First name.", func(u vsaapi.User) rest.Text { return u.FirstName.Value }),
		engine.TextColumn("last_name", "Last name.", func(u vsaapi.User) rest.Text { return u.LastName.Value }),
		engine.TextColumn("email", "E-mail address.", func(u vsaapi.User) rest.Text { return u.Email.Value }),
		engine.IDsColumn("role_ids", "IDs of its roles.", func(u vsaapi.User) rest.Field[[]rest.ID] { return u.RoleIDs }),
		engine.IDsColumn("scope_ids", "IDs of its scopes.", func(u vsaapi.User) rest.Field[[]rest.ID] { return u.ScopeIDs }),
		engine.BoolColumn("enabled", "False while VSA shows it as disabled for more than a day to come.", func(u vsaapi.User) bool {
			_, disabled := u.DisabledUntil(time.Now())
			return !disabled
		}),
		engine.TimeColumn("created_at", "When it was made.", func(u vsaapi.User) rest.Text { return u.CreatedAt.Value }),
	},
}

var User = vsa.Type{
	Resource: &userResource, DataSource: &userData,
	References: vsa.References{
		"role_ids": "role", "scope_ids": "scope", "default_staff_organization_id": "organization", "default_staff_department_id": "department",
	},
	Export: engine.Export{ByHand: []string{"password_wo", "password_wo_version"}, Omit: []string{"scope_ids"}, OnlyWhenOff: []string{"enabled"}},
	Reads:  vsa.Reads{engine.ReadAll((*vsaapi.Client).Users)},
	Review: consequence.User,
	Rehearsal: vsa.Rehearsal{
		Summary: "a user with those roles, and a password that nobody learns",
		Objects: []rehearsal.Object{{
			Label: "user", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *userModel) {
				m.Name, m.FirstName, m.LastName = types.StringValue(in.Run.Email()), in.Name(""), in.Name("")
				m.Email, m.Password = types.StringValue(in.Run.Email()), types.StringValue(rehearsal.NewPassword())
				m.RoleIDs, m.ScopeIDs = in.IDSet("role"), in.IDSet("scope")
				m.DefaultStaffOrganizationID, m.DefaultStaffDepartmentID = in.ID("organization"), in.ID("department")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *userModel) {
				m.LastName, m.RoleIDs, m.Enabled = in.Name("renamed"), in.IDSet("role", "second-role"), types.BoolValue(false)
				m.Password, m.PasswordVersion = types.StringValue(rehearsal.NewPassword()), types.Int64Value(1)
				// The second scope came from vsa_scope_member.
				m.ScopeIDs = in.IDSet("scope", "empty scope")
			}),
			Clear: rehearsal.Set(func(in *rehearsal.Inputs, m *userModel) {
				m.RoleIDs, m.DefaultStaffOrganizationID, m.DefaultStaffDepartmentID = in.IDSet("role"), types.StringNull(), types.StringNull()
			}),
		}},
		Precondition: (*vsaapi.Client).ProbeUserDelete,
		Leftovers:    rehearsal.ByName((*vsaapi.Client).Users, (*vsaapi.Client).DeleteUser),
	},
}
