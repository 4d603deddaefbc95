package customers

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type departmentManagerModel struct {
	engine.Base
	DepartmentID types.String `tfsdk:"department_id"`
	StaffID      types.String `tfsdk:"staff_id"`
}

type departmentManagerOp = vsa.Operation[departmentManagerModel]

var departmentManagerResource = vsa.Resource[departmentManagerModel, vsaapi.Department]{
	Name: "department_manager", Noun: "department manager",
	Description: "The manager of a department.\n\nIt is a resource of its own because the manager is one of the department's staff, " +
		"and the two would otherwise depend on each other. Destroying it leaves the department with no manager.",
	Attributes: engine.Attributes{
		"id":            engine.ComputedText("ID of the department."),
		"department_id": engine.RequiredText("ID of the department.", engine.AnID),
		"staff_id":      engine.RequiredText("ID of the staff member who manages it.", engine.AnID),
	},
	Bind: func(b *engine.Binding, m *departmentManagerModel, d *vsaapi.Department) {
		engine.Always(b, "staff_id", engine.AsID, &m.StaffID, &d.ManagerID)
	},
	PlanRules: vsa.PlanRules[departmentManagerModel]{
		RequiresReplace: []string{"department_id"}, Recreatable: true, UniqueBy: []string{"department_id"}, Uniqueness: engine.Overwrites,
	},
	Create: func(ctx context.Context, op *departmentManagerOp, change rest.Change[vsaapi.Department]) (string, error) {
		id := op.Model.DepartmentID.ValueString()
		return id, op.API.UpdateDepartment(ctx, id, change)
	},
	Update: func(ctx context.Context, op *departmentManagerOp, change rest.Change[vsaapi.Department]) error {
		return op.API.UpdateDepartment(ctx, op.ID, change)
	},
	Read: func(ctx context.Context, op *departmentManagerOp) (vsaapi.Department, error) {
		if op.Pass == engine.Completing {
			return op.API.Departments().ReadBack(ctx, op.ID, nil)
		}
		department, err := op.API.Departments().GetCached(ctx, op.ID, func(d vsaapi.Department) bool {
			return op.Pass == engine.Reading && d.ManagerID.Value == engine.IDOf(op.Model.StaffID)
		})
		if err == nil && department.ManagerID.Present && department.ManagerID.Value == "" {
			err = rest.ErrNotFound
		}
		return department, err
	},
	Delete: func(ctx context.Context, op *departmentManagerOp) error {
		ours := func(d vsaapi.Department) bool { return d.ManagerID.Value == engine.IDOf(op.Model.StaffID) }
		err := op.API.UpdateDepartment(ctx, op.ID, func(d *vsaapi.Department) {
			if ours(*d) {
				d.ManagerID = rest.Set(rest.ID(""))
			}
		})
		if err != nil {
			return rest.IgnoreNotFound(err)
		}
		// An error here would block the destroy of the whole department.
		if stored, err := op.API.Departments().ReadBack(ctx, op.ID, nil); err == nil && ours(stored) {
			op.Diags.AddWarning("The department still has its manager: department "+op.ID, "VSA accepted the request but kept the manager. Remove it in the console.")
		}
		return nil
	},
	Import: func(ctx context.Context, op *departmentManagerOp, importID string) (string, error) {
		_, id, err := resolveDepartment(ctx, op.API, importID)
		op.Model.DepartmentID = types.StringValue(id)
		return id, err
	},
}

var DepartmentManager = vsa.Type{
	Resource: &departmentManagerResource,
	Identity: engine.Identity{Attributes: []string{"department_id"}},
	Listing: vsa.Rows[department]{
		Of: &departmentData, Only: func(d department) bool { return d.ManagerID.Value != "" },
		Describe: func(q engine.Values, d department, found *engine.Found) {
			found.Owner, found.ShortName = q.ID("organization_id"), string(rest.LastSegment(d.Name.Value))
			found.Identity = engine.IdentityValues{"department_id": found.ID}
		},
	},
	References: vsa.References{"organization_id": "organization", "department_id": "department", "staff_id": "staff"},
	Export:     engine.Export{BelongsTo: "organization", Label: engine.UnderOwner},
	Lacks:      engine.Lacks{Reads: "it is a field of the department"},
	Review:     consequence.DepartmentManager,
	Rehearsal: vsa.Rehearsal{
		Summary: "a manager for one of those departments",
		Objects: []rehearsal.Object{{
			Label: "manager", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *departmentManagerModel) {
				m.DepartmentID, m.StaffID = in.ID("department"), in.ID("staff member")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *departmentManagerModel) { m.StaffID = in.ID("supervisor") }),
		}},
	},
}
