package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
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

type userOp = operation[userModel]

// hidesDisabling marks a user whose record did not change when it was disabled.
const hidesDisabling engine.PrivateKey[bool] = "hides_disabling"

var userResource = resourceType[userModel, vsaapi.User]{
	Name: "user", Noun: "user",
	Description: "An account that signs in to VSA. The password is write-only, which needs Terraform or OpenTofu 1.11: it enters neither state, a plan nor a URL.\n\n" +
		"~> Servers hardened since 2021 reset the connection on every write to a user. There, manage users in the console and use the `vsa_user` data source. " +
		"No source shows whether an update can take a role or a scope away; if VSA keeps one, the apply fails and names it.",
	Attributes: engine.Attributes{
		"name":       engine.RequiredText("Name to sign in with.", engine.AName),
		"first_name": engine.RequiredText("First name.", engine.AName),
		"last_name":  engine.RequiredText("Last name.", engine.AName),
		"email":      engine.RequiredText("E-mail address.", engine.AName),
		"role_ids":   engine.RequiredIDs("IDs of all its roles."),
		"scope_ids":  engine.OptionalIDs("IDs of all its scopes. Leave it unset where `user_ids` of `vsa_scope` gives them."),

		"default_staff_organization_id": engine.OptionalText("ID of the organization for its staff record.", engine.AnID),
		"default_staff_department_id":   engine.OptionalText("ID of the department for its staff record.", engine.AnID),

		"enabled": engine.DefaultBool(true, "Whether it may sign in. An account counts as disabled while VSA shows it so for more than a day to come."),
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
		engine.IfSet(b, "scope_ids", engine.AsIDs, &m.ScopeIDs, &u.ScopeIDs)
		engine.IfSet(b, "default_staff_organization_id", engine.AsID, &m.DefaultStaffOrganizationID, &u.DefaultStaffOrganization)
		engine.IfSet(b, "default_staff_department_id", engine.AsID, &m.DefaultStaffDepartmentID, &u.DefaultStaffDepartment)
	},
	PlanRules: planRules[userModel]{
		CaseInsensitive: []string{"name"},
		Modify: func(_ context.Context, p *plan[userModel]) {
			if p.Prior == nil && p.Config.Password.IsNull() {
				p.Resp.Diagnostics.AddAttributeError(path.Root("password_wo"), "A new user needs a password",
					"Set password_wo. If the user exists already, bring it under Terraform with an import block.")
			}
		},
	},
	Objects: func(op *userOp) rest.Collection[vsaapi.User] { return op.API.Users() },
	Create: func(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) (string, error) {
		user := engine.NewObject(change)
		user.Password = engine.StringOf[rest.Password](op.Config.Password)
		return op.API.CreateUser(ctx, user)
	},
	Update: func(ctx context.Context, op *userOp, change rest.Change[vsaapi.User]) error {
		// Locking someone out must not wait on changes that VSA may refuse.
		if err := applyEnabled(ctx, op, op.Prior.Enabled.ValueBool()); err != nil {
			return err
		}
		op.Prior.Enabled = op.Model.Enabled
		return op.API.UpdateUser(ctx, op.ID, func(u *vsaapi.User) {
			if change(u); !op.Model.PasswordVersion.IsNull() && !op.Model.PasswordVersion.Equal(op.Prior.PasswordVersion) {
				u.Password = engine.StringOf[rest.Password](op.Config.Password)
			}
		})
	},
	Delete: func(ctx context.Context, op *userOp) error { return op.API.DeleteUser(ctx, op.ID) },
	AfterRead: func(ctx context.Context, op *userOp, u vsaapi.User) error {
		_, disabled := u.DisabledUntil(op.Now)
		switch {
		case op.Creating():
			return applyEnabled(ctx, op, true)
		case op.Pass == engine.Importing, op.Pass == engine.Reading && u.DisableUntil.Present && !hidesDisabling.Get(op.Private):
			op.Model.Enabled = types.BoolValue(!disabled)
		}
		return nil
	},
}

// applyEnabled also learns whether this server shows a disabled user as such, which is not documented.
func applyEnabled(ctx context.Context, op *userOp, was bool) error {
	enable := op.Model.Enabled.ValueBool()
	if enable == was {
		return nil
	}
	if err := op.API.EnableUser(ctx, op.ID, enable); err != nil {
		return err
	}
	stored, err := op.API.Users().Get(ctx, op.ID)
	if err != nil {
		return err
	}
	_, disabled := stored.DisabledUntil(op.Now)
	if hidesDisabling.Set(op.Private, !enable && !disabled); enable && disabled {
		return engine.KeptByServer("enabled")
	}
	return nil
}

var userData = dataSource[vsaapi.User]{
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

var userType = Type{
	Resource: &userResource, DataSource: &userData,
	References: references{
		"role_ids": "role", "scope_ids": "scope", "default_staff_organization_id": "organization", "default_staff_department_id": "department",
	},
	Export:    engine.Export{ByHand: []string{"password_wo", "password_wo_version"}},
	Reads:     reads{engine.ReadAll((*vsaapi.Client).Users)},
	Rehearsal: userRehearsal,
}

var userRehearsal = rehearsalCase{
	Summary: "a user with those roles, and a password that nobody learns",
	Objects: []rehearsal.Object{
		rehearsal.Configs[userModel]{
			Create: func(in *rehearsal.Inputs, m *userModel) {
				m.Name, m.FirstName, m.LastName = in.Name(""), in.Name(""), in.Name("")
				m.Email, m.Password = types.StringValue(in.Run.Email()), types.StringValue(rehearsal.NewPassword())
				m.RoleIDs, m.ScopeIDs = in.IDSet("role"), in.IDSet("scope")
				m.DefaultStaffOrganizationID, m.DefaultStaffDepartmentID = in.ID("organization"), in.ID("department")
			},
			Update: func(in *rehearsal.Inputs, m *userModel) {
				m.LastName, m.RoleIDs, m.Enabled = in.Name("renamed"), in.IDSet("role", "second-role"), types.BoolValue(false)
				m.Password, m.PasswordVersion = types.StringValue(rehearsal.NewPassword()), types.Int64Value(1)
				// The second scope came from vsa_scope_member.
				m.ScopeIDs = in.IDSet("scope", "empty scope")
			},
			Clear: func(in *rehearsal.Inputs, m *userModel) {
				m.RoleIDs, m.DefaultStaffOrganizationID, m.DefaultStaffDepartmentID = in.IDSet("role"), types.StringNull(), types.StringNull()
			},
		}.As("user"),
	},
	Precondition: (*vsaapi.Client).ProbeUserDelete,
	Leftovers:    rehearsal.ByName((*vsaapi.Client).Users, (*vsaapi.Client).DeleteUser),
}
