package engine

import (
	"context"
	"maps"
	"math"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Summary is a data source for one value of type T that has no id of its own, such as an object's status.
type Summary[C, T any] struct {
	// Name lacks the vsa_ prefix. Verb completes "Cannot …".
	Name, Verb, Description string
	Arguments               []Argument[T]
	Columns                 Columns[T]
	Read                    func(context.Context, *C, Values) (T, error)
}

// New returns the data source in the plugin framework's terms.
func (s *Summary[C, T]) New() datasource.DataSource {
	return &servedSource[C]{name: s.Name, schema: s.schema, read: s.read}
}

func (s *Summary[C, T]) schema() schema.Schema {
	all := s.Columns.Attributes()
	for _, a := range s.Arguments {
		all[a.Name] = a.attribute()
	}
	return schema.Schema{MarkdownDescription: s.Description, Attributes: all}
}

func (s *Summary[C, T]) read(ctx context.Context, m *Meta[C], req datasource.ReadRequest, resp *datasource.ReadResponse) {
	values := attributesOf(req.Config.Raw)
	value, err := s.Read(ctx, m.API, values)
	if m.Report(&resp.Diagnostics, s.Verb, err) {
		maps.Copy(values, s.Columns.Values(value))
		resp.State.Raw = values.as(req.Config.Raw.Type())
	}
}

// ModelSource returns a data source that completes a model M. verb completes "Cannot …".
func ModelSource[C, M any](name, verb string, described func() schema.Schema, complete func(context.Context, *C, *M) error) func() datasource.DataSource {
	read := func(ctx context.Context, m *Meta[C], req datasource.ReadRequest, resp *datasource.ReadResponse) {
		var model M
		if resp.Diagnostics = req.Config.Get(ctx, &model); !resp.Diagnostics.HasError() && m.Report(&resp.Diagnostics, verb, complete(ctx, m.API, &model)) {
			resp.Diagnostics.Append(resp.State.Set(ctx, model)...)
		}
	}
	return func() datasource.DataSource { return &servedSource[C]{name: name, schema: described, read: read} }
}

// RowsColumn is a list of objects.
func RowsColumn[T, R any](name, description string, inner Columns[R], of func(T) []R) Column[T] {
	attribute := schema.ListNestedAttribute{Computed: true, NestedObject: schema.NestedAttributeObject{Attributes: inner.Attributes()}, MarkdownDescription: description}
	return Column[T]{name, attribute, func(whole T) tftypes.Value {
		rows, _ := inner.ListOf(of(whole), math.MaxInt) // No size passes that.
		return rows
	}}
}
