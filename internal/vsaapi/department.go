package vsaapi

import (
	"context"
	"errors"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Department groups an organization's staff.
type Department struct {
	ID rest.ID `json:"DepartmentId,omitzero"`
	// Name is written as one segment, and may be read as a dotted path.
	Name           rest.Field[rest.Text] `json:"DepartmentName,omitzero"`
	Ref            rest.Field[rest.Text] `json:"DepartmentRef,omitzero"`
	ParentID       rest.Field[rest.ID]   `json:"ParentDepartmentId,omitzero"`
	ManagerID      rest.Field[rest.ID]   `json:"ManagerId,omitzero"`
	OrganizationID rest.Field[rest.ID]   `json:"OrgId,omitzero"`
}

// Departments reads departments by id. VSA has no list of them all.
func (c *Client) Departments() rest.Collection[Department] {
	return rest.NewCollection(rest.Routes[Department]{
		Client: c.Client, Noun: "department", ItemRoute: "/system/departments/{}",
		KeyOf:  func(d Department) string { return string(d.ID) },
		NameOf: func(d Department) rest.Text { return d.Name.Value },
	})
}

// DepartmentsOf is one organization's departments.
func (c *Client) DepartmentsOf(organization rest.ID) rest.Collection[Department] {
	return c.Departments().Under(rest.Route("/system/orgs/{}/departments", organization)).
		OwnedBy(c.Organizations().Reader(string(organization))).
		Inferring(func(d *Department) { d.OrganizationID = rest.Set(organization) })
}

// DepartmentsNamed matches departments by their own name, whether or not VSA puts a path before it.
func DepartmentsNamed(name string) rest.Where[Department] {
	return rest.Matching(func(d Department) bool {
		return rest.SameName(d.Name.Value, name) || rest.SameName(rest.LastSegment(d.Name.Value), name)
	})
}

// DepartmentName returns a department's own name. A dot in what VSA reports may
// end a path or belong to the name, and only the name above it tells which.
func (c *Client) DepartmentName(ctx context.Context, d Department) (rest.Text, error) {
	var above rest.Text
	switch {
	case !strings.Contains(string(d.Name.Value), "."):
		return d.Name.Value, nil
	case d.ParentID.Value != "":
		parent, err := c.Departments().Get(ctx, string(d.ParentID.Value))
		if above = parent.Name.Value; err != nil {
			return "", err
		}
	case d.OrganizationID.Value != "":
		organization, err := c.Organizations().Get(ctx, string(d.OrganizationID.Value))
		if above = organization.Ref.Value; err != nil {
			return "", err
		}
	default:
		return rest.LastSegment(d.Name.Value), nil
	}
	if name, cut := d.Name.Value, len(above)+1; len(name) > cut && rest.SameName(name[:cut], above+".") {
		return name[cut:], nil
	}
	return d.Name.Value, nil
}

// CreateDepartment makes a department and returns its id.
func (c *Client) CreateDepartment(ctx context.Context, d Department) (string, error) {
	siblings := c.DepartmentsOf(d.OrganizationID.Value)
	id, err := siblings.Create(ctx, rest.Creation[Department]{
		Request: rest.Post(siblings.ListRoute(), Department{Name: d.Name, ParentID: d.ParentID}), Name: string(d.Name.Value),
		Like:  []rest.Where[Department]{DepartmentsNamed(string(d.Name.Value))},
		Taken: func(other Department) bool { return other.ParentID.Value == d.ParentID.Value },
	})
	if err == nil {
		c.StaffOf("", rest.ID(id)).StartsWith()
	}
	return id, err
}

// UpdateDepartment renames or moves a department, or changes its manager.
func (c *Client) UpdateDepartment(ctx context.Context, id string, change rest.Change[Department]) error {
	all := c.Departments()
	return all.Edit(ctx, id, change, func(d rest.Draft[Department]) error {
		return all.PutClearing(ctx, d,
			func(d *Department) []*rest.Field[rest.ID] { return []*rest.Field[rest.ID]{&d.ParentID, &d.ManagerID} },
			func(d rest.Draft[Department]) (_ rest.Request, err error) {
				if d.After.Name == d.Before.Name {
					d.After.Name.Value, err = c.DepartmentName(ctx, d.Before)
				}
				d.After.Ref = rest.Field[rest.Text]{}
				return all.PutRequest(d, "DepartmentRef"), err
			})
	})
}

// DepartmentHolder returns the id of the department that has a name under a parent, or at the top if that is "".
func (c *Client) DepartmentHolder(ctx context.Context, organization, parent rest.ID, name string) (string, error) {
	return c.DepartmentsOf(organization).Holder(ctx, DepartmentsNamed(name), rest.Matching(func(d Department) bool { return d.ParentID.Value == parent }))
}

// DeleteDepartment removes a department that is empty. Whether VSA would take
// its staff and its departments along is not documented, so the check is made here.
func (c *Client) DeleteDepartment(ctx context.Context, organization, id rest.ID) error {
	const steps = "Terraform destroys a department before it updates what was in it, so this takes two applies: " +
		"put the department back in the configuration and apply the moves, then remove it. What Terraform does not manage, move or delete in the console. " +
		"If only the department's key changed, add a moved block instead. If it is tainted, run terraform untaint."
	held, err := c.DepartmentContents(ctx, organization, id)
	switch {
	case err != nil:
		return err
	case held != "":
		return advice.Errorf("%w %s", rest.ErrNotEmpty, held).Next(steps)
	}
	return c.DepartmentsOf(organization).Delete(ctx, string(id))
}

// DepartmentContents names the staff or the departments in a department, or returns "".
func (c *Client) DepartmentContents(ctx context.Context, organization, id rest.ID) (string, error) {
	var staff []Staff
	var inside []Department
	err := concurrently(func() (err error) {
		staff, err = c.listStaffOf(ctx, id)
		return err
	}, func() (err error) {
		inside, err = c.subdepartments(ctx, organization, id)
		return err
	})
	switch {
	case err != nil:
		if _, missing := c.DepartmentsOf(organization).Get(ctx, string(id)); errors.Is(missing, rest.ErrNotFound) {
			return "", nil
		}
		return "", cannotTell("whether it is empty", err)
	case len(staff) > 0:
		return "staff: " + rest.SomeOf(staff, c.Staff().Name), nil
	case len(inside) > 0:
		return "departments: " + rest.SomeOf(inside, c.Departments().Name), nil
	}
	return "", nil
}

// subdepartments lists a department's children afresh. An import by id may have left organization empty.
func (c *Client) subdepartments(ctx context.Context, organization, id rest.ID) ([]Department, error) {
	if organization == "" {
		department, err := c.Departments().Get(ctx, string(id))
		if err != nil {
			return nil, err
		}
		if organization = department.OrganizationID.Value; organization == "" {
			return nil, advice.Errorf("VSA does not show its organization").Next("Apply once with the department in the configuration, which records organization_id.")
		}
	}
	return c.DepartmentsOf(organization).ListBatched(ctx, rest.Matching(func(d Department) bool { return d.ParentID.Value == id }))
}
