package vsaapi

import (
	"context"
	"errors"
	"strings"

	"golang.org/x/text/unicode/norm"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// CustomField is a column that every agent has. Its name is its key.
type CustomField struct {
	Name rest.Field[rest.Text] `json:"FieldName"`
	Type rest.Field[rest.Text] `json:"FieldType"`
}

// FieldValue is a custom field's value on an agent or an organization.
type FieldValue struct {
	Name  rest.Text `json:"FieldName"`
	Value rest.Text `json:"FieldValue"`
}

// pair is the body form of the custom field and temp folder routes, which take a list of them.
type pair struct {
	Key   rest.Text `json:"key"`
	Value rest.Text `json:"value"`
}

const customFieldsRoute = "/assetmgmt/assets/customfields"

// CustomFields is every agent custom field.
func (c *Client) CustomFields() rest.Collection[CustomField] {
	return rest.NewCollection(rest.Routes[CustomField]{
		Client: c.Client, Noun: "custom field", ListRoute: customFieldsRoute,
		KeyOf:  func(f CustomField) string { return string(f.Name.Value) },
		NameOf: func(f CustomField) rest.Text { return f.Name.Value },
	})
}

// CreateCustomField makes a custom field and returns its name.
func (c *Client) CreateCustomField(ctx context.Context, f CustomField) (string, error) {
	return c.CustomFields().CreateNamed(ctx, rest.Post(customFieldsRoute, []pair{{"FieldName", f.Name.Value}, {"FieldType", f.Type.Value}}), f)
}

// RenameCustomField renames a custom field, which keeps its values.
func (c *Client) RenameCustomField(ctx context.Context, name, newName string) error {
	// Otherwise a refusal that is retried, and finds the new name there, would pass for success.
	if _, err := c.CustomFields().Get(ctx, newName); err == nil && !rest.SameName(name, newName) {
		return advice.Errorf("the custom field %q %w", newName, rest.ErrExists).Next("Choose another name.")
	} else if rest.IgnoreNotFound(err) != nil {
		return err
	}
	defer c.CustomFields().NamesChanged()
	err := c.Put(ctx, rest.Route(customFieldsRoute+"/{}", c.storedFieldName(ctx, name)), []pair{{"NewFieldName", rest.Text(newName)}})
	if err != nil && !rest.SameName(name, newName) {
		// A first try whose reply was lost has taken the old name away.
		if fields := c.CustomFields(); fields.Reader(newName)(ctx) == nil && errors.Is(fields.Reader(name)(ctx), rest.ErrNotFound) {
			return nil
		}
	}
	return mayBeUnaddressable(name, err)
}

// mayBeUnaddressable explains a failure that a field's name in the route may have caused.
func mayBeUnaddressable[S ~string](name S, err error) error {
	if _, byVSA := errors.AsType[*rest.Error](err); err == nil || byVSA || !strings.ContainsAny(string(name), rest.RiskyInPath) {
		return err
	}
	return advice.Instead(err).Next("VSA's web server may refuse a name with one of %s in an address. Rename or delete the field in the console.", rest.RiskyInPath)
}

// DeleteCustomField removes a custom field and its value on every agent.
func (c *Client) DeleteCustomField(ctx context.Context, name string) error {
	return mayBeUnaddressable(name, c.CustomFields().DeleteWith(ctx, name, rest.Delete(rest.Route(customFieldsRoute+"/{}", c.storedFieldName(ctx, name)))))
}

// AgentCustomFields is one agent's custom field values.
func (c *Client) AgentCustomFields(agent rest.ID) rest.Collection[FieldValue] {
	return rest.NewCollection(rest.Routes[FieldValue]{
		Client: c.Client, Noun: "custom field value", ListRoute: rest.Route("/assetmgmt/assets/{}/customfields", agent),
		KeyOf:   func(f FieldValue) string { return string(f.Name) },
		NameOf:  func(f FieldValue) rest.Text { return f.Name },
		EmptyIf: HasNoCustomFields,
	}).OwnedBy(c.Agents().Reader(string(agent)))
}

// HasNoCustomFields recognises the error with which some servers say that an agent has no values.
func HasNoCustomFields(err error) bool {
	answer, ok := errors.AsType[*rest.Error](err)
	return ok && strings.Contains(strings.ToLower(answer.Text), "no custom fields exist")
}

// SetAgentCustomField sets a value on an agent. "" clears it.
func (c *Client) SetAgentCustomField(ctx context.Context, agent rest.ID, f FieldValue) error {
	return mayBeUnaddressable(f.Name, c.Put(ctx, rest.Route("/assetmgmt/assets/{}/customfields/{}", string(agent), c.storedFieldName(ctx, string(f.Name))), []pair{{"FieldValue", f.Value}}))
}

// ClearAgentCustomField empties a value, unless it, its field or its agent is gone already.
func (c *Client) ClearAgentCustomField(ctx context.Context, agent rest.ID, name string) error {
	read := c.AgentCustomFields(agent).Reader(name)
	if err := read(ctx); err != nil {
		return rest.IgnoreNotFound(err)
	}
	err := c.SetAgentCustomField(ctx, agent, FieldValue{Name: rest.Text(name)})
	if err != nil && errors.Is(read(ctx), rest.ErrNotFound) {
		return nil
	}
	return err
}

// storedFieldName returns a field's name in VSA's own bytes, for a route. Terraform composes accents, and VSA may not have.
func (c *Client) storedFieldName(ctx context.Context, name string) string {
	if norm.NFD.IsNormalString(name) {
		return name
	}
	field, err := c.CustomFields().GetCached(ctx, name, nil)
	if err != nil {
		return name // The request itself will say what is wrong.
	}
	return string(field.Name.Value)
}
