package provider

import (
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// dataset describes one kind of object to the data sources: the one that lists
// them, and the one that looks up a single object.
type dataset[T any] struct {
	// one and many are the two type names, less the vsa_ prefix. many also names the attribute with the rows.
	one, many string
	// subject completes "Lists …". caveat, if any, follows in both descriptions.
	subject, caveat string
	columns         columns[T]
	objects         func(*vsaapi.Client, query) rest.Collection[T]

	// names are the attributes, beside id, by which one object is looked up.
	names []argument[T]
	// scope narrows both a lookup by name and a list. filters narrow only a list.
	scope, filters []argument[T]
	// ignoresOData marks a route that takes no $filter.
	ignoresOData bool
	// hasDetails marks a kind whose list rows may be thinner than the object.
	hasDetails bool
	// unkeyed marks rows with no id, which are put in the order of their content.
	unkeyed bool
}

// argument is a data source's argument. It has no where if objects reads it.
type argument[T any] struct {
	name, description string
	required          bool
	isSwitch          bool
	rules             []validator.String
	where             func(value string) rest.Where[T]
}

func idArgument[T any](name, description string, where func(rest.ID) rest.Where[T]) argument[T] {
	made := argument[T]{name: name, description: description, rules: []validator.String{anID}}
	if where != nil {
		made.where = func(value string) rest.Where[T] { return where(rest.ID(value)) }
	}
	return made
}

// requiredID is the parent that a route is under.
func requiredID[T any](name, description string) []argument[T] {
	made := idArgument[T](name, description, nil)
	made.required = true
	return []argument[T]{made}
}

// byOwnName looks an object up by the name that its collection knows it by.
func byOwnName[T any](name string, objects func(*vsaapi.Client) rest.Collection[T]) argument[T] {
	return argument[T]{name: name, where: objects(new(vsaapi.Client)).Named}
}

// everyOne serves a dataset whose route takes no argument.
func everyOne[T any](objects func(*vsaapi.Client) rest.Collection[T]) func(*vsaapi.Client, query) rest.Collection[T] {
	return func(api *vsaapi.Client, _ query) rest.Collection[T] { return objects(api) }
}

// under serves a dataset whose route takes one id.
func under[T any](name string, objects func(*vsaapi.Client, rest.ID) rest.Collection[T]) func(*vsaapi.Client, query) rest.Collection[T] {
	return func(api *vsaapi.Client, q query) rest.Collection[T] { return objects(api, q.id(name)) }
}

func (a argument[T]) attribute() schema.Attribute {
	if a.isSwitch {
		return schema.BoolAttribute{Optional: true, MarkdownDescription: a.description}
	}
	return schema.StringAttribute{Required: a.required, Optional: !a.required, MarkdownDescription: a.description, Validators: a.rules}
}

// query is a data source's configuration.
type query map[string]tftypes.Value

// text returns a string or a boolean as text, and "" for one that is unset.
func (q query) text(name string) string {
	var on *bool
	if value, known := q[name]; !known || value.IsNull() {
		return ""
	} else if value.As(&on) == nil {
		return strconv.FormatBool(*on)
	}
	return rawText(q[name])
}

func (q query) id(name string) rest.ID { return rest.ID(q.text(name)) }

// conditions returns the filters of the arguments that are set.
func conditions[T any](q query, arguments []argument[T]) (filters []rest.Where[T]) {
	for _, a := range arguments {
		if value := q.text(a.name); value != "" && a.where != nil {
			filters = append(filters, a.where(value))
		}
	}
	return filters
}
