package vsaapi

import (
	"context"
	"errors"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// DefaultName is what a new organization calls its machine group and its department.
const DefaultName = "root"

// Organization is a customer, or a part of one.
type Organization struct {
	ID   rest.ID               `json:"OrgId,omitzero"`
	Name rest.Field[rest.Text] `json:"OrgName,omitzero"`
	// Ref is read as the full dotted name and written as its last segment.
	Ref                     rest.Field[rest.Text]    `json:"OrgRef,omitzero"`
	Type                    rest.Field[rest.Text]    `json:"OrgType,omitzero"`
	ParentID                rest.Field[rest.ID]      `json:"ParentOrgId,omitzero"`
	DefaultMachineGroupName rest.Field[rest.Text]    `json:"DefaultMachineGroupName,omitzero"`
	DefaultDepartmentName   rest.Field[rest.Text]    `json:"DefaultDepartmentName,omitzero"`
	Website                 rest.Field[rest.Text]    `json:"Website,omitzero"`
	EmployeeCount           rest.Field[rest.Int]     `json:"NoOfEmployees,omitzero"`
	AnnualRevenue           rest.Field[rest.Decimal] `json:"AnnualRevenue,omitzero"`
	Contact                 rest.Field[Contact]      `json:"ContactInfo,omitzero"`
	CustomFields            rest.Field[[]FieldValue] `json:"CustomFields,omitzero"`
}

// Contact is how to reach an organization or a staff member.
type Contact struct {
	PreferredMethod  rest.Field[rest.Text] `json:"PreferredContactMethod,omitzero"`
	Phone            rest.Field[rest.Text] `json:"PrimaryPhone,omitzero"`
	Fax              rest.Field[rest.Text] `json:"PrimaryFax,omitzero"`
	Email            rest.Field[rest.Text] `json:"PrimaryEmail,omitzero"`
	TextMessagePhone rest.Field[rest.Text] `json:"PrimaryTextMessagePhone,omitzero"`
	Street           rest.Field[rest.Text] `json:"Street,omitzero"`
	City             rest.Field[rest.Text] `json:"City,omitzero"`
	State            rest.Field[rest.Text] `json:"State,omitzero"`
	ZipCode          rest.Field[rest.Text] `json:"ZipCode,omitzero"`
	Country          rest.Field[rest.Text] `json:"Country,omitzero"`
}

// Organizations is every organization, named by its full dotted ref.
func (c *Client) Organizations() rest.Collection[Organization] {
	return rest.NewCollection(rest.Routes[Organization]{
		Client: c.Client, Noun: "organization", ListRoute: "/system/orgs", ItemRoute: "/system/orgs/{}", KeyField: "OrgId", NameField: "OrgRef",
		KeyOf:  func(o Organization) string { return string(o.ID) },
		NameOf: func(o Organization) rest.Text { return o.Ref.Value },
	})
}

// OrganizationsTitled matches organizations by display name.
func OrganizationsTitled(name string) rest.Where[Organization] {
	return rest.NameIs("OrgName", name, func(o Organization) rest.Text { return o.Name.Value })
}

// OrganizationsUnder matches an organization's direct children.
func OrganizationsUnder(parent rest.ID) rest.Where[Organization] {
	return rest.IDIs("ParentOrgId", parent, func(o Organization) rest.ID { return o.ParentID.Value })
}

// fullRef returns the dotted ref that an organization has under its parent.
func (c *Client) fullRef(ctx context.Context, o Organization) (rest.Text, error) {
	leaf := rest.LastSegment(o.Ref.Value)
	if o.ParentID.Value == "" {
		return leaf, nil
	}
	parent, err := c.Organizations().GetRow(ctx, string(o.ParentID.Value))
	return parent.Ref.Value + "." + leaf, err
}

// OrganizationHolder returns the id of the organization that has a ref under a parent, or at the top if that is "".
func (c *Client) OrganizationHolder(ctx context.Context, parent rest.ID, ref string) (string, error) {
	full, err := c.fullRef(ctx, Organization{Ref: rest.Set(rest.Text(ref)), ParentID: rest.Set(parent)})
	if err != nil {
		return "", err
	}
	return c.Organizations().Holder(ctx, c.Organizations().Named(string(full)))
}

// CreateOrganization returns the new id at once. Reads may not find it for a few seconds.
func (c *Client) CreateOrganization(ctx context.Context, o Organization) (string, error) {
	ref, err := c.fullRef(ctx, o)
	if err != nil {
		return "", err
	}
	o.ID = placeholderID
	all := c.Organizations()
	return all.Create(ctx, rest.Creation[Organization]{
		Request: rest.Post(all.ListRoute(), o), Name: string(ref), Like: []rest.Where[Organization]{all.Named(string(ref))}, ReplyHasID: true,
		Resembles: rest.AgreesWith(o, func(o Organization) rest.Text { return o.Name.Value }),
	})
}

// placeholderID goes where Kaseya's own client sends a throw-away id, since VSA may require one.
const placeholderID rest.ID = "100"

// UpdateOrganization changes an organization, and may rename it or move it to another parent.
func (c *Client) UpdateOrganization(ctx context.Context, id string, change rest.Change[Organization]) error {
	all := c.Organizations()
	return all.Edit(ctx, id, change, func(d rest.Draft[Organization]) error {
		leaf, old := rest.LastSegment(d.After.Ref.Value), d.Before.Ref.Value
		inPlace := old[:len(old)-len(rest.LastSegment(old))] + leaf
		wanted := inPlace
		if d.After.ParentID.Value != d.Before.ParentID.Value {
			var err error
			if wanted, err = c.fullRef(ctx, d.After); err != nil {
				return err
			}
		}
		// Which form of a child's ref the update wants is not documented: try each until one gives the right name.
		var refusals []error
		forms := []rest.Text{leaf, wanted, inPlace}
		for i, form := range forms {
			if slices.Contains(forms[:i], form) {
				continue
			}
			err := all.PutClearing(ctx, d,
				func(o *Organization) []*rest.Field[rest.ID] { return []*rest.Field[rest.ID]{&o.ParentID} },
				func(d rest.Draft[Organization]) (rest.Request, error) {
					d.After.Ref = rest.Set(form)
					return all.PutRequest(d), nil
				})
			refused := rest.Refused(err)
			if refused {
				refusals = append(refusals, err)
			} else if err != nil || wanted == leaf {
				return err
			}
			if d, err = all.Redraft(ctx, d); err != nil {
				return err
			}
			if !refused && (rest.SameName(d.Before.Ref.Value, wanted) || d.Before.ParentID.Value != d.After.ParentID.Value) {
				return nil
			}
		}
		// Any one of them may be about the form, and another about the real fault.
		return errors.Join(slices.CompactFunc(refusals, func(a, b error) bool { return a.Error() == b.Error() })...)
	})
}

// DeleteOrganization removes an organization with its groups, departments and
// staff. It refuses one that holds agents, unless force is set.
func (c *Client) DeleteOrganization(ctx context.Context, id string, force bool) error {
	var children []Organization
	var agents []Agent
	var agentsErr error
	err := concurrently(func() (err error) {
		children, err = c.Organizations().ListBatched(ctx, OrganizationsUnder(rest.ID(id)))
		return err
	}, func() error {
		agents, agentsErr = c.Agents().ListBatched(ctx, AgentsInOrganization(rest.ID(id)))
		return nil
	})
	if err != nil {
		return err
	}
	if len(children) > 0 {
		return advice.Errorf("%w child organizations: %s", rest.ErrNotEmpty, rest.SomeOf(children, c.Organizations().Name)).
			Next("Delete them, or move them to another parent, first. Terraform destroys a parent before it updates its children, so a move takes two applies: " +
				"put the parent back in the configuration and apply the move, then remove it. If this apply destroyed the children, just apply again.")
	}
	return c.deleteHolder(ctx, force, agents, agentsErr, func() error { return c.Organizations().Delete(ctx, id) })
}
