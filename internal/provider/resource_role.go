package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type roleModel struct {
	common
	Name        types.String `tfsdk:"name"`
	RoleTypeIDs types.Set    `tfsdk:"role_type_ids"`
}

type roleOp = operation[roleModel]

var roleResource = managed[roleModel, vsaapi.Role]{
	name: "role", noun: "role",
	description: "A user role. VSA's API can neither set nor read a role's access rights: give them in the console after the first apply.\n\n" +
		"~> The API cannot change a role, so every change replaces it, and the rights set in the console go with it. " +
		"VSA keeps a role that has users; to replace one that is in use, change its name too and set `create_before_destroy`.",
	attributes: attributes{
		"name":          requiredText("Name of the role. VSA may put it in lower case.", aName),
		"role_type_ids": requiredIDs("IDs of its role types. They differ between servers: look them up with the `vsa_role_type` data source."),
	},
	bind: func(b *binding, m *roleModel, r *vsaapi.Role) {
		always(b, "name", asName, &m.Name, &r.Name)
		always(b, "role_type_ids", asIDs, &m.RoleTypeIDs, &r.RoleTypeIDs)
	},
	planRules: planRules[roleModel]{
		replaceOn: []string{"name", "role_type_ids"},
		replacing: "The access rights that were set in the console go with the old role, and must be set again on the new one.",
		caseless:  []string{"name"},
	},
	objects: func(op *roleOp) rest.Collection[vsaapi.Role] { return op.api.Roles() },
	create: func(ctx context.Context, op *roleOp, change rest.Change[vsaapi.Role]) (string, error) {
		return op.api.CreateRole(ctx, fresh(change))
	},
	delete: func(ctx context.Context, op *roleOp) error { return op.api.DeleteRole(ctx, op.id) },
}
