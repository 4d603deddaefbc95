package provider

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

// maxResultBytes stays under the 256 MiB that Terraform's plugin protocol carries in one message.
const maxResultBytes = 240 << 20

const filterDescription = "An OData `$filter` for the server to apply, on VSA's own field names, like `startswith(OrgName, 'a')`. Write a quote in a text twice, and `M` after an id. " +
	"Some routes ignore it."

// listSource is a plural data source.
type listSource[T any] struct {
	linkedSource
	*dataset[T]
}

func (d *dataset[T]) list() datasource.DataSource {
	return &listSource[T]{linkedSource{name: d.many}, d}
}

func (d *dataset[T]) listArguments() []argument[T] {
	arguments := slices.Concat(d.scope, d.filters)
	if d.ignoresOData {
		return arguments
	}
	return append(arguments, argument[T]{name: "filter", description: filterDescription, where: rest.OData[T]})
}

func (s *listSource[T]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	order, description := "ID", strings.TrimSpace("Lists "+s.subject+". "+s.caveat)
	if s.unkeyed || !slices.ContainsFunc(s.columns, func(c column[T]) bool { return strings.HasSuffix(c.name, "id") }) {
		order = "name"
	}
	if s.hasDetails {
		description += fmt.Sprintf(" A server may leave details out of its lists; `%s%s` always has them.", typePrefix, s.one)
	}
	all := map[string]schema.Attribute{s.many: schema.ListNestedAttribute{
		Computed: true, NestedObject: schema.NestedAttributeObject{Attributes: s.columns.attributes()},
		MarkdownDescription: "The rows, in the order of their " + order + "s.",
	}}
	for _, a := range s.listArguments() {
		all[a.name] = a.attribute()
	}
	resp.Schema = schema.Schema{MarkdownDescription: description, Attributes: all}
}

func (s *listSource[T]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	q := query(attributesOf(req.Config.Raw))
	rows, err := s.objects(s.Client, q).List(ctx, conditions(q, s.listArguments())...)
	if s.unkeyed {
		sortByContent(rows)
	}
	if err == nil {
		q[s.many], err = s.columns.listOf(rows, maxResultBytes)
	}
	if s.report(&resp.Diagnostics, "list "+strings.ReplaceAll(s.many, "_", " "), err) {
		resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), map[string]tftypes.Value(q))
	}
}

func sortByContent[T any](rows []T) {
	slices.SortFunc(rows, func(a, b T) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
}

func (cs columns[T]) listOf(rows []T, mostBytes int) (tftypes.Value, error) {
	rowType, size := cs.objectType(), 0
	elements := make([]tftypes.Value, len(rows))
	for i, row := range rows {
		elements[i] = tftypes.NewValue(rowType, cs.values(row))
		if size += wireSize(elements[i]); size > mostBytes {
			return tftypes.Value{}, tooLarge(fmt.Sprintf("only about %d of the %d rows fit", i, len(rows)))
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

func tooLarge(detail string) error {
	return advice.Errorf("the result is too large for Terraform's plugin protocol, which carries 256 MiB: %s", detail).
		Next("Narrow it with filter, or with the data source's other arguments.")
}
