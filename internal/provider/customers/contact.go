package customers

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type contactModel struct {
	PreferredMethod  types.String `tfsdk:"preferred_method"`
	Phone            types.String `tfsdk:"phone"`
	Fax              types.String `tfsdk:"fax"`
	Email            types.String `tfsdk:"email"`
	TextMessagePhone types.String `tfsdk:"text_message_phone"`
	Street           types.String `tfsdk:"street"`
	City             types.String `tfsdk:"city"`
	State            types.String `tfsdk:"state"`
	ZipCode          types.String `tfsdk:"zip_code"`
	Country          types.String `tfsdk:"country"`
}

type contactPart struct {
	name, description string
	value             *types.String
	field             *rest.Field[rest.Text]
}

// parts serves the resources' schema and mapping, and the data sources' columns.
func (m *contactModel) parts(c *vsaapi.Contact) []contactPart {
	return []contactPart{
		{"preferred_method", "Preferred way of contact. The console offers `Phone`, `Email`, `Mail` and `Fax`.", &m.PreferredMethod, &c.PreferredMethod},
		{"phone", "Phone number.", &m.Phone, &c.Phone},
		{"fax", "Fax number.", &m.Fax, &c.Fax},
		{"email", "E-mail address.", &m.Email, &c.Email},
		{"text_message_phone", "Phone number for text messages.", &m.TextMessagePhone, &c.TextMessagePhone},
		{"street", "Street address.", &m.Street, &c.Street},
		{"city", "City.", &m.City, &c.City},
		{"state", "State or province.", &m.State, &c.State},
		{"zip_code", "Postal code.", &m.ZipCode, &c.ZipCode},
		{"country", "Country.", &m.Country, &c.Country},
	}
}

func partsOf(c *vsaapi.Contact) []contactPart { return new(contactModel).parts(c) }

func contactAttribute() schema.Attribute {
	inner := engine.Attributes{}
	for _, part := range partsOf(new(vsaapi.Contact)) {
		inner[part.name] = engine.OptionalText(part.description)
	}
	return engine.OptionalObject("Contact details. Those that are left out stay as the console has them.", inner)
}

func bindContact(b *engine.Binding, m *contactModel, c *vsaapi.Contact) {
	for _, part := range m.parts(c) {
		engine.IfSet(b, part.name, engine.AsText, part.value, part.field)
	}
}

func contactColumn[T any](of func(T) vsaapi.Contact) engine.Column[T] {
	var inner engine.Columns[[]contactPart]
	for i, part := range partsOf(new(vsaapi.Contact)) {
		inner = append(inner, engine.TextColumn(part.name, part.description, func(parts []contactPart) rest.Text { return parts[i].field.Value }))
	}
	return engine.ObjectColumn("contact", "Contact details.", inner, func(row T) []contactPart { return partsOf(new(of(row))) })
}
