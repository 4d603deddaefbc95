package vsa

import (
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// BindNamedValues binds a map to a list of named values. Each key is an argument of its own: other names are left alone.
func BindNamedValues(b *engine.Binding, name string, value *types.Map, field *rest.Field[[]vsaapi.FieldValue]) {
	entries := map[string]attr.Value{}
	maps.Copy(entries, value.Elements())
	if b.Pass == engine.Importing {
		for _, row := range field.Value {
			if row.Value != "" {
				entries[engine.TextValue(row.Name).ValueString()] = engine.TextValue(row.Value)
			}
		}
	}
	if len(entries) == 0 {
		return
	}
	shown := field.Present
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		if entries[key].IsNull() {
			continue
		}
		entry, rows := types.StringValue(engine.TextOf(entries[key])), slices.Clone(field.Value)
		at := slices.IndexFunc(rows, func(row vsaapi.FieldValue) bool { return rest.SameName(row.Name, key) })
		if at < 0 {
			at, rows = len(rows), append(rows, vsaapi.FieldValue{Name: rest.Text(key)})
		}
		stored := rest.Field[rest.Text]{Value: rows[at].Value, Present: shown}
		engine.Always(b, name+"."+rest.FoldName(key), engine.AsText, &entry, &stored)
		if entries[key] = entry; stored.Value != rows[at].Value {
			rows[at].Value = stored.Value
			*field = rest.Set(rows)
		}
	}
	if !b.ToServer() {
		*value = types.MapValueMust(types.StringType, entries)
	}
}

func NamedValuesColumn[T any](name, description string, of func(T) []vsaapi.FieldValue) engine.Column[T] {
	return engine.Column[T]{Name: name, Attribute: schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description},
		Value: func(row T) tftypes.Value {
			values := map[string]tftypes.Value{}
			for _, field := range of(row) {
				values[string(field.Name)] = engine.RawTextOrNull(field.Value)
			}
			return tftypes.NewValue(tftypes.Map{ElementType: tftypes.String}, values)
		}}
}
