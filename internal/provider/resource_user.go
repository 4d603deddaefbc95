package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type userModel struct {
	common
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

type userOp = operation[userModel]

var userResource = managed[userModel, vsaapi.User]{
	name: "user", noun: "user",
	description: "An account that signs in to VSA. The password is write-only, which needs Terraform or OpenTofu 1.11: it enters neither state, a plan nor a URL.\n\n" +
		"~> Servers hardened since 2021 reset the connection on every write to a user. There, manage users in the console and use the `vsa_user` data source. " +
		"No source shows whether an update can take a role or a scope away; if VSA keeps one, the apply fails and names it.",
	attributes: attributes{
		"name":       requiredText("Name to sign in with.", aName),
		"first_name": requiredText("First name.", aName),
		"last_name":  requiredText("Last name.", aName),
		"email":      requiredText("E-mail address.", aName),
		"role_ids":   requiredIDs("IDs of all its roles."),
		"scope_ids":  optionalIDs("IDs of all its scopes. Leave it unset where `user_ids` of `vsa_scope` gives them."),

		"default_staff_organization_id": optionalText("ID of the organization for its staff record.", anID),
		"default_staff_department_id":   optionalText("ID of the department for its staff record.", anID),

		"enabled": defaultSwitch(true, "Whether it may sign in. An account counts as disabled while VSA shows it so for more than a day to come."),
		"password_wo": schema.StringAttribute{Optional: true, Sensitive: true, WriteOnly: true, Validators: []validator.String{stringvalidator.LengthAtLeast(1)},
			MarkdownDescription: "Password. A new user needs one. It is sent on creation, and again whenever `password_wo_version` changes."},
		"password_wo_version": schema.Int64Attribute{Optional: true, Validators: []validator.Int64{int64validator.AlsoRequires(path.MatchRoot("password_wo"))},
			MarkdownDescription: "Change this number to send `password_wo` again."},
	},
	bind: func(b *binding, m *userModel, u *vsaapi.User) {
		always(b, "name", asName, &m.Name, &u.Name)
		always(b, "first_name", asText, &m.FirstName, &u.FirstName)
		always(b, "last_name", asText, &m.LastName, &u.LastName)
		always(b, "email", asName, &m.Email, &u.Email)
		always(b, "role_ids", asIDs, &m.RoleIDs, &u.RoleIDs)
		ifSet(b, "scope_ids", asIDs, &m.ScopeIDs, &u.ScopeIDs)
		ifSet(b, "default_staff_organization_id", asID, &m.DefaultStaffOrganizationID, &u.DefaultStaffOrganization)
		ifSet(b, "default_staff_department_id", asID, &m.DefaultStaffDepartmentID, &u.DefaultStaffDepartment)
	},
	planRules: planRules[userModel]{
		caseless: []string{"name"},
		plan: func(p *planning[userModel]) {
			if p.prior == nil && p.config.Password.IsNull() {
				p.resp.Diagnostics.AddAttributeError(path.Root("password_wo"), "A new user needs a password",
					"Set password_wo. If the user exists already, bring it under Terraform with an import block.")
			}
		},
	},
	objects: func(op *userOp) rest.Collection[vsaapi.User] { return op.api.Users() },
	create: func(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) (string, error) {
		user := fresh(change)
		user.Password = stringOf[rest.Password](op.config.Password)
		return op.api.CreateUser(ctx, user)
	},
	update: func(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) error {
		// Locking someone out must not wait on changes that VSA may refuse.
		if err := applyEnabled(ctx, op, op.prior.Enabled.ValueBool()); err != nil {
			return err
		}
		op.prior.Enabled = op.model.Enabled
		return op.api.UpdateUser(ctx, op.id, func(u *vsaapi.User) {
			if change(u); !op.model.PasswordVersion.IsNull() && !op.model.PasswordVersion.Equal(op.prior.PasswordVersion) {
				u.Password = stringOf[rest.Password](op.config.Password)
			}
		})
	},
	delete: func(ctx context.Context, op *userOp) error { return op.api.DeleteUser(ctx, op.id) },
	follow: func(ctx context.Context, op *userOp, u vsaapi.User) error {
		_, disabled := u.DisabledUntil(op.now)
		switch {
		case op.creating():
			return applyEnabled(ctx, op, true)
		case op.pass == importing, op.pass == reading && u.DisableUntil.Present && !op.memo.HidesDisabling:
			op.model.Enabled = types.BoolValue(!disabled)
		}
		return nil
	},
}

// applyEnabled also learns whether this server shows a disabled user as such, which is not documented.
func applyEnabled(ctx context.Context, op *userOp, was bool) error {
	enable := op.model.Enabled.ValueBool()
	if enable == was {
		return nil
	}
	if err := op.api.EnableUser(ctx, op.id, enable); err != nil {
		return err
	}
	stored, err := op.api.Users().Get(ctx, op.id)
	if err != nil {
		return err
	}
	_, disabled := stored.DisabledUntil(op.now)
	if op.memo.HidesDisabling = !enable && !disabled; enable && disabled {
		return keptByServer("enabled")
	}
	return nil
}
