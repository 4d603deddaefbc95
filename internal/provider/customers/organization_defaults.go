package customers

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// defaultChild is an organization's default machine group or default department.
type defaultChild struct {
	argument string
	id, name *types.String
	// stated is the name that the organization gives for it, which may be missing or out of date.
	stated func(vsaapi.Organization) rest.Text
	among  func(vsaapi.Defaults) (rest.ID, rest.Text)
	read   func(ctx context.Context, id string) (rest.Text, error)
	rename func(ctx context.Context, id string, name rest.Text) error
}

func defaultChildren(api *vsaapi.Client, m *organizationModel) []defaultChild {
	return []defaultChild{{
		argument: "default_machine_group_name", id: &m.DefaultMachineGroupID, name: &m.DefaultMachineGroupName,
		stated: func(o vsaapi.Organization) rest.Text { return o.DefaultMachineGroupName.Value },
		among:  func(d vsaapi.Defaults) (rest.ID, rest.Text) { return d.MachineGroup.ID, d.MachineGroup.Name.Value },
		read: func(ctx context.Context, id string) (rest.Text, error) {
			group, err := api.MachineGroups().Get(ctx, id)
			return group.Name.Value, err
		},
		rename: func(ctx context.Context, id string, name rest.Text) error {
			return api.UpdateMachineGroup(ctx, id, func(g *vsaapi.MachineGroup) { g.Name = rest.Set(name) })
		},
	}, {
		argument: "default_department_name", id: &m.DefaultDepartmentID, name: &m.DefaultDepartmentName,
		stated: func(o vsaapi.Organization) rest.Text { return o.DefaultDepartmentName.Value },
		among:  func(d vsaapi.Defaults) (rest.ID, rest.Text) { return d.Department.ID, d.Department.Name.Value },
		read: func(ctx context.Context, id string) (rest.Text, error) {
			department, err := api.Departments().Get(ctx, id)
			return department.Name.Value, err
		},
		rename: func(ctx context.Context, id string, name rest.Text) error {
			return api.UpdateDepartment(ctx, id, func(d *vsaapi.Department) { d.Name = rest.Set(name) })
		},
	}}
}

func (c defaultChild) isCalled(dotted rest.Text) bool {
	return engine.AsSegment.Same(*c.name, engine.AsSegment.Decode(dotted))
}

func (c defaultChild) take(dotted rest.Text) {
	if !c.isCalled(dotted) {
		*c.name = engine.AsSegment.Decode(dotted)
	}
}

func withDefaultNames(o vsaapi.Organization, m organizationModel) vsaapi.Organization {
	o.DefaultMachineGroupName = rest.Set(engine.AsText.Encode(m.DefaultMachineGroupName))
	o.DefaultDepartmentName = rest.Set(engine.AsText.Encode(m.DefaultDepartmentName))
	return o
}

// renameDefaults renames the children themselves: what the organization's own fields do on an update is not documented.
func renameDefaults(ctx context.Context, op *organizationOp) error {
	before := defaultChildren(op.API, op.Prior)
	for i, child := range defaultChildren(op.API, &op.Model) {
		if child.name.Equal(*before[i].name) {
			continue
		}
		if child.id.ValueString() == "" {
			return advice.Errorf("%s cannot be changed, because VSA does not show which one is the default", child.argument).
				Next("Set it back to %s, and rename it in the console.", before[i].name)
		}
		if err := child.rename(ctx, child.id.ValueString(), engine.AsText.Encode(*child.name)); err != nil {
			return err
		}
		if stored, err := child.read(ctx, child.id.ValueString()); err != nil || !child.isCalled(stored) {
			return cmp.Or(err, engine.KeptByServer(child.argument))
		}
	}
	return nil
}

// readDefaults costs no request on a refresh, unless an id is missing or the organization states a name that the state does not have.
func readDefaults(ctx context.Context, op *organizationOp, o vsaapi.Organization) error {
	switch {
	case op.Creating():
		return findDefaults(ctx, op, withDefaultNames(o, op.Model))
	case op.Pass == engine.Importing, op.Pass == engine.Reading && (op.Model.DefaultMachineGroupID.ValueString() == "" || op.Model.DefaultDepartmentID.ValueString() == ""):
		return findDefaults(ctx, op, o)
	case op.Pass != engine.Reading:
		return nil
	}
	for _, child := range defaultChildren(op.API, &op.Model) {
		if stated := child.stated(o); stated == "" || child.isCalled(stated) {
			continue
		}
		stored, err := child.read(ctx, child.id.ValueString())
		if errors.Is(err, rest.ErrNotFound) {
			return findDefaults(ctx, op, o)
		}
		if err != nil {
			return err
		}
		child.take(stored)
	}
	return nil
}

// findDefaults gives "" for an id that it cannot find. A resource that refers to it refuses that, where it would take null for "unset".
func findDefaults(ctx context.Context, op *organizationOp, o vsaapi.Organization) error {
	found, err := op.API.OrganizationDefaults(ctx, o, op.Creating())
	defaultsNotFound := "The default machine group and department were not found in " + op.Subject()
	if err == nil && op.Creating() && (found.MachineGroup.ID == "" || found.Department.ID == "") {
		op.Diags.AddWarning(defaultsNotFound, "VSA does not show them yet. The next plan looks again.")
	} else if errors.Is(err, rest.ErrForbidden) {
		op.Diags.AddWarning(defaultsNotFound, advice.Sentence(err))
	} else if err != nil {
		return fmt.Errorf("looking for its default machine group and department: %w", err)
	}
	for _, child := range defaultChildren(op.API, &op.Model) {
		id, name := child.among(found)
		if *child.id = engine.TextValue(id); !op.Creating() && (id != "" || child.name.IsNull()) {
			child.take(cmp.Or(name, vsaapi.DefaultName))
		}
	}
	return nil
}

var defaultIDColumns = engine.ExtraColumns(
	func(api *vsaapi.Client, ctx context.Context, o organization) (vsaapi.Defaults, error) {
		found, err := api.OrganizationDefaults(ctx, o, false)
		if errors.Is(err, rest.ErrForbidden) {
			err = nil // Looking up an organization does not need the right to read what it holds.
		}
		return found, err
	},
	engine.TextColumn("default_machine_group_id", "ID of its default machine group. Null if VSA does not show it.", func(d vsaapi.Defaults) rest.ID { return d.MachineGroup.ID }),
	engine.TextColumn("default_department_id", "ID of its default department. Null if VSA does not show it.", func(d vsaapi.Defaults) rest.ID { return d.Department.ID }),
)
