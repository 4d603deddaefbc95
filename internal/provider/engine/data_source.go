package engine

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// DataSource describes one kind of object to the data sources: the one that lists
// them, and the one that looks up a single object.
type DataSource[C, T any] struct {
	// Name and PluralName are the two type names, less the vsa_ prefix. PluralName also names the attribute with the rows.
	Name, PluralName string
	// Subject completes "Lists …". Caveat, if any, follows in both descriptions.
	Subject, Caveat string
	Columns         Columns[T]
	Objects         func(*C, Values) rest.Collection[T]

	// Owner, if set, gives Found.Owner in a listing.
	Owner func(T) rest.ID

	// Names are the attributes, beside id, by which one object is looked up.
	Names []Argument[T]
	// Scope narrows both a lookup by name and a list. Filters narrow only a list.
	Scope, Filters []Argument[T]
	// IgnoresOData marks a route that takes no $filter.
	IgnoresOData bool
	// HasDetails marks a kind whose list rows may be thinner than the object.
	HasDetails bool
	// Extra, if set, is what only a lookup has, because it costs requests for each object.
	Extra *Extra[C, T]
	// Unkeyed marks rows with no id, which are put in the order of their content.
	Unkeyed bool
}

// Extra is the columns of a lookup that come from other routes.
type Extra[C, T any] struct {
	attributes map[string]schema.Attribute
	read       func(context.Context, *C, T) (map[string]tftypes.Value, error)
}

func ExtraColumns[C, T, E any](read func(*C, context.Context, T) (E, error), columns ...Column[E]) *Extra[C, T] {
	return &Extra[C, T]{Columns[E](columns).Attributes(), func(ctx context.Context, api *C, row T) (map[string]tftypes.Value, error) {
		extra, err := read(api, ctx, row)
		return Columns[E](columns).Values(extra), err
	}}
}

// Argument is a data source's argument. It has no Where if Objects reads it.
type Argument[T any] struct {
	Name, Description string
	required          bool
	IsBool            bool
	rules             []validator.String
	Where             func(value string) rest.Where[T]
}

func IDArgument[T any](name, description string, where func(rest.ID) rest.Where[T]) Argument[T] {
	made := Argument[T]{Name: name, Description: description, rules: []validator.String{AnID}}
	if where != nil {
		made.Where = func(value string) rest.Where[T] { return where(rest.ID(value)) }
	}
	return made
}

// RequiredID is the parent that a route is under.
func RequiredID[T any](name, description string) []Argument[T] {
	made := IDArgument[T](name, description, nil)
	made.required = true
	return []Argument[T]{made}
}

// ByOwnName looks an object up by the name that its collection knows it by.
func ByOwnName[C, T any](name string, objects func(*C) rest.Collection[T]) Argument[T] {
	return Argument[T]{Name: name, Where: objects(new(C)).Named}
}

// EveryOne serves a data source whose route takes no argument.
func EveryOne[C, T any](objects func(*C) rest.Collection[T]) func(*C, Values) rest.Collection[T] {
	return func(api *C, _ Values) rest.Collection[T] { return objects(api) }
}

// Under serves a data source whose route takes one id.
func Under[C, T any](name string, objects func(*C, rest.ID) rest.Collection[T]) func(*C, Values) rest.Collection[T] {
	return func(api *C, q Values) rest.Collection[T] { return objects(api, q.ID(name)) }
}

func (a Argument[T]) attribute() schema.Attribute {
	if a.IsBool {
		return schema.BoolAttribute{Optional: true, MarkdownDescription: a.Description}
	}
	return schema.StringAttribute{Required: a.required, Optional: !a.required, MarkdownDescription: a.Description, Validators: a.rules}
}

// conditions returns the filters of the arguments that are set.
func conditions[T any](q Values, arguments []Argument[T]) (filters []rest.Where[T]) {
	for _, a := range arguments {
		if value := q.Text(a.Name); value != "" && a.Where != nil {
			filters = append(filters, a.Where(value))
		}
	}
	return filters
}

// servedSource serves any data source to the plugin framework.
type servedSource[C any] struct {
	meta   *Meta[C]
	name   string
	schema func() schema.Schema
	read   func(context.Context, *Meta[C], datasource.ReadRequest, *datasource.ReadResponse)
}

func (s *servedSource[C]) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = TypePrefix + s.name
}

func (s *servedSource[C]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	s.meta = metaOf[C](req.ProviderData)
}

func (s *servedSource[C]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = s.schema()
}

func (s *servedSource[C]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	s.read(ctx, s.meta, req, resp)
}
