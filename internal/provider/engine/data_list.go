package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// MaxResultBytes stays under the 256 MiB that Terraform's plugin protocol carries in one message.
const MaxResultBytes = 240 << 20

const FilterDescription = "An OData `$filter` for the server to apply, on VSA's own field names, like `startswith(OrgName, 'a')`. " +
	"Double any quote inside a text, and put `M` after an id. A server may ignore the filter."

func (d *DataSource[C, T]) List() datasource.DataSource {
	return &servedSource[C]{name: d.PluralName, schema: d.listSchema, read: d.readList}
}

func (d *DataSource[C, T]) listArguments() []Argument[T] {
	arguments := slices.Concat(d.Scope, d.Filters)
	if d.IgnoresOData {
		return arguments
	}
	return append(arguments, Argument[T]{Name: "filter", Description: FilterDescription, Where: rest.OData[T]})
}

func (d *DataSource[C, T]) listSchema() schema.Schema {
	order, description := "ID", strings.TrimSpace("Lists "+d.Subject+". "+d.Caveat)
	if d.Unkeyed || !slices.ContainsFunc(d.Columns, func(c Column[T]) bool { return strings.HasSuffix(c.Name, "id") }) {
		order = "name"
	}
	if d.HasDetails {
		description += fmt.Sprintf(" A server may leave details out of its lists; `%s%s` always has them.", TypePrefix, d.Name)
	}
	all := map[string]schema.Attribute{d.PluralName: schema.ListNestedAttribute{
		Computed: true, NestedObject: schema.NestedAttributeObject{Attributes: d.Columns.Attributes()},
		MarkdownDescription: "What was found, sorted by " + order + ".",
	}}
	for _, a := range d.listArguments() {
		all[a.Name] = a.attribute()
	}
	return schema.Schema{MarkdownDescription: description, Attributes: all}
}

func (d *DataSource[C, T]) readList(ctx context.Context, m *Meta[C], req datasource.ReadRequest, resp *datasource.ReadResponse) {
	q := attributesOf(req.Config.Raw)
	rows, err := d.Objects(m.API, q).List(ctx, conditions(q, d.listArguments())...)
	m.Run.Note(&resp.Diagnostics, ObjectOf(d.Name, ""), Listed)
	if d.Unkeyed {
		slices.SortFunc(rows, func(a, b T) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	}
	if err == nil {
		q[d.PluralName], err = d.Columns.ListOf(rows, MaxResultBytes)
	}
	if m.Report(&resp.Diagnostics, "list "+strings.ReplaceAll(d.PluralName, "_", " "), err) {
		resp.State.Raw = q.as(req.Config.Raw.Type())
	}
}

func (cs Columns[T]) ListOf(rows []T, mostBytes int) (tftypes.Value, error) {
	rowType, size := cs.ObjectType(), 0
	elements := make([]tftypes.Value, len(rows))
	for i, row := range rows {
		elements[i] = tftypes.NewValue(rowType, cs.Values(row))
		if size += wireSize(elements[i]); size > mostBytes {
			return tftypes.Value{}, TooLarge(fmt.Sprintf("only about %d of the %d rows fit", i, len(rows)))
		}
	}
	return tftypes.NewValue(tftypes.List{ElementType: rowType}, elements), nil
}

// wireSize is an upper bound on a value's size in the plugin protocol.
func wireSize(value tftypes.Value) int {
	const header = 9
	size := header
	switch value.Type().(type) {
	case tftypes.Object, tftypes.Map:
		var parts map[string]tftypes.Value
		_ = value.As(&parts)
		for name, part := range parts {
			size += 1 + len(name) + wireSize(part)
		}
	case tftypes.Set:
		var parts []tftypes.Value
		_ = value.As(&parts)
		for _, part := range parts {
			size += wireSize(part)
		}
	default:
		if value.Type().Is(tftypes.String) {
			size += len(rawText(value))
		}
	}
	return size
}

func TooLarge(detail string) error {
	return advice.Errorf("the result is too large for Terraform's plugin protocol, which carries 256 MiB: %s", detail).
		Next("Narrow it with filter, or with the data source's other arguments.")
}
