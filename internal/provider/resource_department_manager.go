package provider

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type departmentManagerModel struct {
	common
	DepartmentID types.String `tfsdk:"department_id"`
	StaffID      types.String `tfsdk:"staff_id"`
}

type departmentManagerOp = operation[departmentManagerModel]

var departmentManagerResource = managed[departmentManagerModel, vsaapi.Department]{
	name: "department_manager", noun: "department manager",
	description: "The manager of a department. It is a resource of its own because the manager is one of the department's staff, " +
		"and the two would otherwise depend on each other. Destroying it leaves the department with no manager.",
	attributes: attributes{
		"id":            computedText("ID of the department."),
		"department_id": requiredText("ID of the department.", anID),
		"staff_id":      requiredText("ID of the staff member who manages it.", anID),
	},
	bind: func(b *binding, m *departmentManagerModel, d *vsaapi.Department) {
		always(b, "staff_id", asID, &m.StaffID, &d.ManagerID)
	},
	planRules: planRules[departmentManagerModel]{replaceOn: []string{"department_id"}},
	create: func(ctx context.Context, op *departmentManagerOp, change rest.Change[vsaapi.Department]) (string, error) {
		id := op.model.DepartmentID.ValueString()
		return id, op.api.UpdateDepartment(ctx, id, change)
	},
	update: func(ctx context.Context, op *departmentManagerOp, change rest.Change[vsaapi.Department]) error {
		return op.api.UpdateDepartment(ctx, op.id, change)
	},
	read: func(ctx context.Context, op *departmentManagerOp) (vsaapi.Department, error) {
		department, err := op.api.Departments().Get(ctx, op.id)
		if err == nil && op.pass != completing && department.ManagerID.Present && department.ManagerID.Value == "" {
			err = rest.ErrNotFound
		}
		return department, err
	},
	delete: func(ctx context.Context, op *departmentManagerOp) error {
		ours := func(d vsaapi.Department) bool { return d.ManagerID.Value == idOf(op.model.StaffID) }
		err := op.api.UpdateDepartment(ctx, op.id, func(d *vsaapi.Department) {
			if ours(*d) {
				d.ManagerID = rest.Set(rest.ID(""))
			}
		})
		if err != nil {
			if errors.Is(err, rest.ErrNotFound) {
				return nil
			}
			return err
		}
		// An error here would block the destroy of the whole department.
		if stored, err := op.api.Departments().Get(ctx, op.id); err == nil && ours(stored) {
			op.diags.AddWarning("The department still has its manager", "VSA accepted the request but kept the manager. Remove it in the console.")
		}
		return nil
	},
	resolve: func(ctx context.Context, op *departmentManagerOp, importID string) (string, error) {
		_, id, err := resolveDepartment(ctx, op.api, importID)
		op.model.DepartmentID = types.StringValue(id)
		return id, err
	},
}
