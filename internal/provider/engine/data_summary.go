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
	Read                    func(context.Context, *C, Query) (T, error)
}

type summarySource[C, T any] struct {
	ConfiguredDataSource[C]
	summary *Summary[C, T]
}

// New returns the data source in the plugin framework's terms.
func (s *Summary[C, T]) New() datasource.DataSource {
	return &summarySource[C, T]{ConfiguredDataSource[C]{TypeName: s.Name}, s}
}

func (s *summarySource[C, T]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := s.summary.Columns.Attributes()
	for _, a := range s.summary.Arguments {
		all[a.Name] = a.attribute()
	}
	resp.Schema = schema.Schema{MarkdownDescription: s.summary.Description, Attributes: all}
}

func (s *summarySource[C, T]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	values := attributesOf(req.Config.Raw)
	value, err := s.summary.Read(ctx, s.API, Query(values))
	if s.Report(&resp.Diagnostics, s.summary.Verb, err) {
		maps.Copy(values, s.summary.Columns.Values(value))
		resp.State.Raw = values.as(req.Config.Raw.Type())
	}
}

// RowsColumn is a list of objects.
func RowsColumn[T, R any](name, description string, inner Columns[R], of func(T) []R) Column[T] {
	attribute := schema.ListNestedAttribute{Computed: true, NestedObject: schema.NestedAttributeObject{Attributes: inner.Attributes()}, MarkdownDescription: description}
	return Column[T]{name, attribute, func(whole T) tftypes.Value {
		rows, _ := inner.ListOf(of(whole), math.MaxInt) // No size passes that.
		return rows
	}}
}
