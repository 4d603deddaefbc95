package vsaapi

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Staff is a person in a department.
type Staff struct {
	ID                   rest.ID                   `json:"OrgStaffId,omitzero"`
	Name                 rest.Field[rest.Text]     `json:"StaffFullName,omitzero"`
	OrganizationID       rest.Field[rest.ID]       `json:"OrgId,omitzero"`
	DepartmentID         rest.Field[rest.ID]       `json:"DeptId,omitzero"`
	SupervisorID         rest.Field[rest.ID]       `json:"SupervisorId,omitzero"`
	UserID               rest.Field[rest.ID]       `json:"UserId,omitzero"`
	Title                rest.Field[rest.Text]     `json:"Title,omitzero"`
	Function             rest.Field[rest.Text]     `json:"Function,omitzero"`
	ViewAllTickets       rest.Field[rest.TextBool] `json:"ViewAllTickets,omitzero"`
	ApproveAllTimeSheets rest.Field[rest.TextBool] `json:"ApproveAllTimeSheets,omitzero"`
	Contact              rest.Field[Contact]       `json:"ContactInfo,omitzero"`
}

// Staff is every staff member.
func (c *Client) Staff() rest.Collection[Staff] {
	return rest.NewCollection(rest.Routes[Staff]{
		Client: c.Client, Noun: "staff member", ListRoute: "/system/staff", ItemRoute: "/system/staff/{}",
		KeyOf:  func(s Staff) string { return string(s.ID) },
		NameOf: func(s Staff) rest.Text { return s.Name.Value },
	})
}

// StaffOf is the staff of a department, else of an organization, else everyone.
func (c *Client) StaffOf(organization, department rest.ID) rest.Collection[Staff] {
	switch {
	case department != "":
		return c.Staff().Under(rest.Route("/system/departments/{}/staff", department))
	case organization != "":
		return c.Staff().Under(rest.Route("/system/orgs/{}/staff", organization))
	}
	return c.Staff()
}

func staffIn(department rest.ID) rest.Where[Staff] {
	return rest.IDIs("DeptId", department, func(s Staff) rest.ID { return s.DepartmentID.Value })
}

// listStaffOf lists one department's staff afresh, in a request that other departments may share.
func (c *Client) listStaffOf(ctx context.Context, department rest.ID) ([]Staff, error) {
	if staff, answered := c.Staff().TryBatched(ctx, staffIn(department)); answered {
		return staff, nil
	}
	return c.StaffOf("", department).List(ctx)
}

// CreateStaff makes a staff member and returns the id.
func (c *Client) CreateStaff(ctx context.Context, s Staff) (string, error) {
	department := s.DepartmentID.Value
	colleagues := c.StaffOf("", department)
	s.DepartmentID = rest.Field[rest.ID]{}
	return colleagues.Create(ctx, rest.Creation[Staff]{
		Request: rest.Post(colleagues.ListRoute(), s), Name: string(s.Name.Value),
		Like: []rest.Where[Staff]{colleagues.Named(string(s.Name.Value))}, Taken: rest.NamesakesAllowed[Staff],
		Resembles: rest.AgreesWith(s, func(s Staff) rest.Text { return s.Contact.Value.Email.Value }),
		Shared: func(ctx context.Context) []Staff {
			if staff, answered := c.Staff().TryBatched(ctx, staffIn(department)); answered {
				return staff
			}
			return nil
		},
	})
}

// UpdateStaff changes a staff member.
func (c *Client) UpdateStaff(ctx context.Context, id string, change rest.Change[Staff]) error {
	all := c.Staff()
	return all.Edit(ctx, id, change, func(d rest.Draft[Staff]) error {
		return all.PutClearing(ctx, d,
			func(s *Staff) []*rest.Field[rest.ID] { return []*rest.Field[rest.ID]{&s.SupervisorID, &s.UserID} },
			func(d rest.Draft[Staff]) (rest.Request, error) {
				d.After.Function = rest.Set(d.After.Function.Value) // VSA answers 500 without it.
				return all.PutRequest(d), nil
			})
	})
}
