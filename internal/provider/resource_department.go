package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type departmentModel struct {
	common
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	ParentID       types.String `tfsdk:"parent_id"`
}

type departmentOp = operation[departmentModel]

var departmentResource = managed[departmentModel, vsaapi.Department]{
	name: "department", noun: "department",
	description: "A department of an organization, which holds staff. Set its manager with `vsa_department_manager`.\n\n" +
		"VSA may not say which organization a department belongs to. An import by `ORGANIZATION/DEPARTMENT` does not depend on that.",
	attributes: attributes{
		"organization_id": requiredText("ID of the organization.", anID),
		"name":            requiredText("Its own name, with no dot.", aSegment),
		"parent_id":       optionalText("ID of the parent department. Unset, it is at the top level.", anID),
	},
	bind: func(b *binding, m *departmentModel, d *vsaapi.Department) {
		always(b, "organization_id", asID, &m.OrganizationID, &d.OrganizationID)
		always(b, "name", asSegment, &m.Name, &d.Name)
		always(b, "parent_id", asID, &m.ParentID, &d.ParentID)
	},
	planRules: planRules[departmentModel]{replaceOn: []string{"organization_id"}, caseless: []string{"name"}},
	objects:   func(op *departmentOp) rest.Collection[vsaapi.Department] { return op.api.Departments() },
	create: func(ctx context.Context, op *departmentOp, change rest.Change[vsaapi.Department]) (string, error) {
		return op.api.CreateDepartment(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *departmentOp, change rest.Change[vsaapi.Department]) error {
		return op.api.UpdateDepartment(ctx, op.id, change)
	},
	resolve: func(ctx context.Context, op *departmentOp, importID string) (string, error) {
		organization, id, err := resolveDepartment(ctx, op.api, importID)
		op.model.OrganizationID = textOrNull(organization)
		return id, err
	},
	follow: func(ctx context.Context, op *departmentOp, d vsaapi.Department) (err error) {
		// Cutting a name made in the console at its own dot would plan a rename that nobody asked for.
		if op.pass == importing {
			d.OrganizationID.Value = idOf(op.model.OrganizationID)
			d.Name.Value, err = op.api.DepartmentName(ctx, d)
			op.model.Name = textValue(d.Name.Value)
		}
		return err
	},
}

// resolveDepartment takes an id or ORGANIZATION/DEPARTMENT, since VSA lists departments only by organization.
func resolveDepartment(ctx context.Context, api *vsaapi.Client, importID string) (organization, id string, err error) {
	if rest.ID(importID).Valid() {
		return "", importID, nil
	}
	organization, found, err := resolveWithin(ctx, importID, "ORGANIZATION/DEPARTMENT", api.Organizations(),
		func(organization rest.ID, keyOrName string) (vsaapi.Department, error) {
			return api.DepartmentsOf(organization).One(ctx, fmt.Sprintf("with the id or name %q", keyOrName), rest.Matching(func(d vsaapi.Department) bool {
				return string(d.ID) == keyOrName || rest.SameName(d.Name.Value, keyOrName) || rest.SameName(rest.LastSegment(d.Name.Value), keyOrName)
			}))
		})
	return organization, string(found.ID), err
}
