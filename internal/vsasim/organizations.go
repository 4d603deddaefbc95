package vsasim

import (
	"net/http"
	"slices"
	"strings"
)

var organizationColumns = columns[Organization]{
	decimalField("OrgId", func(o *Organization) string { return o.ID }).is(filterable),
	textField("OrgName", func(o *Organization) string { return o.Name }).is(indexed),
	textField("OrgRef", func(o *Organization) string { return o.FullRef }).is(indexed),
	textField("OrgType", func(o *Organization) string { return o.Type }).is(detail),
	textField("DefaultDepartmentName", func(o *Organization) string { return o.DefaultDepartmentName }).is(detail),
	textField("DefaultMachineGroupName", func(o *Organization) string { return o.DefaultMachineGroupName }).is(detail),
	decimalField("ParentOrgId", func(o *Organization) string { return o.ParentID }).is(filterable),
	textField("Website", func(o *Organization) string { return o.Website }).is(detail),
	optionalIntField("NoOfEmployees", func(o *Organization) int { return o.EmployeeCount }).is(indexed),
	decimalField("AnnualRevenue", func(o *Organization) string { return o.AnnualRevenue }).is(indexed | detail),
	objectField("ContactInfo", contactColumns, func(o *Organization) *Contact { return &o.Contact }).is(detail),
	arrayField("CustomFields", fieldValueColumns, func(o *Organization) []FieldValue { return o.CustomFields }).is(detail),
	attributes[Organization](),
}

var fieldValueColumns = columns[FieldValue]{
	textField("FieldName", func(f *FieldValue) string { return f.FieldName }),
	textField("FieldValue", func(f *FieldValue) string { return f.FieldValue }),
}

type organizationBody struct {
	OrgRef                  string
	DefaultDepartmentName   string
	DefaultMachineGroupName string
	OrgName                 *string
	OrgType                 *string
	ParentOrgID             *wireID
	Website                 *string
	NoOfEmployees           *wireInt
	AnnualRevenue           *wireAmount
	ContactInfo             contactBody
	CustomFields            []FieldValue
}

func (b *organizationBody) applyTo(org *Organization, u update) {
	setText(u, &org.Name, b.OrgName)
	setText(u, &org.Type, b.OrgType)
	setText(u, &org.ParentID, b.ParentOrgID)
	setText(u, &org.Website, b.Website)
	setInt(u, &org.EmployeeCount, b.NoOfEmployees)
	setText(u, &org.AnnualRevenue, b.AnnualRevenue)
	b.ContactInfo.applyTo(&org.Contact, u)
	org.CustomFields = updatedFields(org.CustomFields, b.CustomFields, u)
}

// updatedFields treats each custom field as a field of its own: omitted, set, or cleared with "".
func updatedFields(current, sent []FieldValue, u update) []FieldValue {
	var next []FieldValue
	if !u.takes(false, true) {
		next = slices.Clone(current)
	}
	for _, field := range sent {
		i := slices.IndexFunc(next, func(f FieldValue) bool { return strings.EqualFold(f.FieldName, field.FieldName) })
		if i < 0 {
			next = append(next, field)
		} else {
			setText(u, &next[i].FieldValue, &field.FieldValue)
		}
	}
	return slices.DeleteFunc(next, func(f FieldValue) bool { return f.FieldValue == "" })
}

func createOrganization(c *call) (reply, error) {
	body, err := decode[organizationBody](c)
	if err != nil {
		return reply{}, err
	}
	next := Organization{
		Ref:                     c.folded(body.OrgRef),
		DefaultMachineGroupName: c.folded(body.DefaultMachineGroupName),
		DefaultDepartmentName:   c.folded(body.DefaultDepartmentName),
	}
	body.applyTo(&next, update{})
	if strings.Contains(next.DefaultMachineGroupName+next.DefaultDepartmentName, ".") {
		return reply{}, badRequest("The default machine group and department names must not contain a dot.")
	}
	if err := c.validOrganization(&next); err != nil {
		return reply{}, err
	}
	org := c.Organizations.insert(next)
	c.Organizations.hide(org.ID, c.now.Add(c.createLag))
	c.MachineGroups.hide(org.DefaultMachineGroupID, c.now.Add(c.createLag))
	return c.result(func() { c.scalar(kindDecimal, org.ID) }), nil
}

func updateOrganization(c *call, org *Organization) (reply, error) {
	body, err := decode[organizationBody](c)
	if err != nil {
		return reply{}, err
	}
	next := *org
	body.applyTo(&next, c.put())
	next.Ref = c.folded(body.OrgRef)
	if c.switches.PutWantsFullRef {
		// A PUT that also moves the organization may name it by its old place or its new one.
		dot := strings.LastIndex(next.Ref, ".")
		parentRef := next.Ref[:max(dot, 0)]
		if !strings.EqualFold(parentRef, c.fullRef(org.ParentID)) && !strings.EqualFold(parentRef, c.fullRef(next.ParentID)) {
			return reply{}, badRequest("OrgRef must be the organization's full dotted ref.")
		}
		next.Ref = next.Ref[dot+1:]
	}
	if c.switches.RefIsFixed {
		next.Ref = org.Ref
	}
	if err := c.validOrganization(&next); err != nil {
		return reply{}, err
	}
	c.Organizations.replace(org, next)
	return c.done(), nil
}

func (c *call) validOrganization(org *Organization) error {
	if org.BuiltIn && org.ParentID != "" {
		return badRequest("A built-in organization cannot have a parent.")
	}
	if c.Organizations.descendsFrom(org.ParentID, org.ID, func(o *Organization) string { return o.ParentID }) {
		return badRequest("An organization cannot be its own ancestor.")
	}
	return firstError(
		required("OrgName", org.Name),
		validSegment("OrgRef", org.Ref),
		c.Organizations.validReferences("ParentOrgId", org.ParentID),
		unique("OrgRef", org.Ref, c.Organizations.has(func(other *Organization) bool {
			return other.ID != org.ID && other.ParentID == org.ParentID && strings.EqualFold(other.Ref, org.Ref)
		})),
	)
}

func deleteOrganization(c *call, org *Organization) (reply, error) {
	switch {
	case org.BuiltIn:
		return reply{}, badRequest("A built-in organization cannot be deleted.")
	case c.Organizations.has(func(child *Organization) bool { return child.ParentID == org.ID }):
		return reply{}, refusal(http.StatusInternalServerError, "Cannot delete an org that has child orgs.")
	case !c.switches.OrgDeleteTakesAgents && c.Agents.has(func(a *Agent) bool { return a.OrgID == org.ID }):
		return reply{}, badRequest("Cannot delete an org that has agents.")
	}
	c.Organizations.remove(org)
	return noContent(), nil
}

// listOrganizationTypes reuses the request's field name: the real rows are not recorded.
func listOrganizationTypes(c *call) (reply, error) {
	shape := columns[string]{textField("OrgType", func(name *string) string { return *name })}
	return listing(c, shape, pointers([]string{"Customer", "Internal"}))
}
