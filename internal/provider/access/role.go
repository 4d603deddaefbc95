package access

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type roleModel struct {
	engine.Base
	Name        types.String `tfsdk:"name"`
	RoleTypeIDs types.Set    `tfsdk:"role_type_ids"`
}

type roleOp = vsa.Operation[roleModel]

var roleResource = vsa.Resource[roleModel, vsaapi.Role]{
	Name: "role", Noun: "role",
	Description: "A user role.\n\nVSA's API can neither set nor read a role's access rights: give them in the console after the first apply.\n\n" +
		"~> The API cannot change a role, so every change replaces it, and the rights set in the console go with it. " +
		"VSA keeps a role that has users, and Terraform deletes a role before it updates them. So take the role from its users in one apply, and remove it in the next. " +
		"To replace one that is in use, change its name too and set `create_before_destroy`. A plan that deletes `Master`, `System` or a role of the provider's own account is refused.",
	Attributes: engine.Attributes{
		"name":          engine.RequiredText("Name of the role. VSA may put it in lower case.", engine.AName),
		"role_type_ids": engine.RequiredIDs("IDs of its role types. They differ between servers: look them up with the `vsa_role_type` data source."),
	},
	Bind: func(b *engine.Binding, m *roleModel, r *vsaapi.Role) {
		engine.Always(b, "name", engine.AsName, &m.Name, &r.Name)
		engine.IfShown(b, "role_type_ids", engine.AsIDs, &m.RoleTypeIDs, &r.RoleTypeIDs)
	},
	PlanRules: vsa.PlanRules[roleModel]{
		RequiresReplace: []string{"name", "role_type_ids"},
		ReplaceWarning:  "The access rights that were set in the console go with the old role, and must be set again on the new one.",
		CaseInsensitive: []string{"name"},
		UniqueBy:        []string{"name"},
		PlanDestroy:     planRoleDestroy,
	},
	Objects: func(op *roleOp) rest.Collection[vsaapi.Role] { return op.API.Roles() },
	Create: func(ctx context.Context, op *roleOp, change rest.Change[vsaapi.Role]) (string, error) {
		return op.API.CreateRole(ctx, engine.NewObject(change))
	},
	Delete: func(ctx context.Context, op *roleOp) error { return op.API.DeleteRole(ctx, op.ID) },
}

func planRoleDestroy(ctx context.Context, op *roleOp) {
	name := engine.StringOf[rest.Text](op.Model.Name)
	if (vsaapi.Role{Name: rest.Set(name)}).BuiltIn() {
		vsa.RefuseBuiltIn(op.Diags, "role", name)
		return
	}
	account, err := signedInAccount(ctx, op.Call)
	if slices.Contains(account.RoleIDs.Value, rest.ID(op.ID)) {
		err = lockOut(fmt.Sprintf("take role %q from", name), account)
	}
	reportLockOut(op.Diags, err)
}

var roleData = vsa.DataSource[vsaapi.Role]{
	Name: "role", PluralName: "roles", Subject: "user roles", Caveat: "VSA's API does not show a role's access rights.",
	Objects: engine.EveryOne((*vsaapi.Client).Roles),
	Names:   []engine.Argument[vsaapi.Role]{engine.ByOwnName("name", (*vsaapi.Client).Roles)},
	Columns: engine.Columns[vsaapi.Role]{
		engine.TextColumn("id", "ID of the role.", func(r vsaapi.Role) rest.ID { return r.ID }),
		engine.TextColumn("name", "Name of the role.", func(r vsaapi.Role) rest.Text { return r.Name.Value }),
		engine.IDsColumn("role_type_ids", "IDs of its role types.", func(r vsaapi.Role) rest.Field[[]rest.ID] { return r.RoleTypeIDs }),
	},
}

var Role = vsa.Type{
	Resource: &roleResource, DataSource: &roleData,
	References: vsa.References{"role_type_ids": "role_type"},
	Reads:      vsa.Reads{engine.ReadAll((*vsaapi.Client).Roles)},
	Review:     consequence.Role,
	Rehearsal: vsa.Rehearsal{
		Summary:   "two roles",
		Objects:   []rehearsal.Object{throwawayRole("role"), throwawayRole("second-role")},
		Leftovers: rehearsal.ByName((*vsaapi.Client).Roles, (*vsaapi.Client).DeleteRole),
	},
}

func throwawayRole(label string) rehearsal.Object {
	return rehearsal.Object{Label: label, Create: rehearsal.Set(func(in *rehearsal.Inputs, m *roleModel) {
		in.Need(in.RoleType != "", "a role type")
		m.Name, m.RoleTypeIDs = in.Name(label), engine.IDSet([]rest.ID{in.RoleType})
	})}
}

var roleTypeData = vsa.DataSource[vsaapi.RoleType]{
	Name: "role_type", PluralName: "role_types", Subject: "role types", Caveat: "A role type is a licence class, which bounds what a role may be given.",
	Objects: engine.EveryOne((*vsaapi.Client).RoleTypes),
	Names:   []engine.Argument[vsaapi.RoleType]{engine.ByOwnName("name", (*vsaapi.Client).RoleTypes)},
	Columns: engine.Columns[vsaapi.RoleType]{
		engine.TextColumn("id", "ID of the role type.", func(r vsaapi.RoleType) rest.ID { return r.ID }),
		engine.TextColumn("name", "Name of the role type.", func(r vsaapi.RoleType) rest.Text { return r.Name }),
		engine.TextColumn("description", "What it is for.", func(r vsaapi.RoleType) rest.Text { return r.Description }),
	},
}

var RoleType = vsa.Type{DataSource: &roleTypeData, Reads: vsa.Reads{engine.ReadAll((*vsaapi.Client).RoleTypes)}, Review: consequence.RoleType}
