package provider

import (
	"context"
	"math/big"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// column is one computed attribute of a data source's rows. Values are built in
// the plugin protocol's own types: going through a model struct costs several
// times the time and memory, which tells at 10,000 rows.
type column[T any] struct {
	name      string
	attribute schema.Attribute
	value     func(T) tftypes.Value
}

type columns[T any] []column[T]

func (cs columns[T]) attributes() map[string]schema.Attribute {
	all := make(map[string]schema.Attribute, len(cs))
	for _, c := range cs {
		all[c.name] = c.attribute
	}
	return all
}

func (cs columns[T]) objectType() tftypes.Type {
	return schema.SingleNestedAttribute{Attributes: cs.attributes()}.GetType().TerraformType(context.Background())
}

func (cs columns[T]) values(row T) map[string]tftypes.Value {
	values := make(map[string]tftypes.Value, len(cs))
	for _, c := range cs {
		values[c.name] = c.value(row)
	}
	return values
}

// rawTextOrNull gives null for "", which is one of VSA's ways to say unset.
func rawTextOrNull[S ~string](text S) tftypes.Value {
	if text == "" {
		return tftypes.NewValue(tftypes.String, nil)
	}
	return tftypes.NewValue(tftypes.String, string(text))
}

func textColumn[T any, S ~string](name, description string, of func(T) S) column[T] {
	return column[T]{name, schema.StringAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return rawTextOrNull(of(row)) }}
}

func timeColumn[T any](name, description string, of func(T) rest.Text) column[T] {
	return textColumn(name, description+" In RFC 3339; a time that VSA gives with no zone is taken as UTC.", func(row T) string {
		if parsed, ok := rest.ParseTime(of(row)); ok {
			return parsed.Format(time.RFC3339)
		}
		return ""
	})
}

func numberColumn[T any](name, description string, of func(T) *big.Float) column[T] {
	return column[T]{name, schema.NumberAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(tftypes.Number, of(row)) }}
}

func countColumn[T any, N ~int64](name, description string, of func(T) N) column[T] {
	return numberColumn(name, description, func(row T) *big.Float { return new(big.Float).SetInt64(int64(of(row))) })
}

func switchColumn[T any, B ~bool](name, description string, of func(T) B) column[T] {
	return column[T]{name, schema.BoolAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(tftypes.Bool, bool(of(row))) }}
}

// idsColumn is null where VSA does not show the ids, which is not the same as having none.
func idsColumn[T any](name, description string, of func(T) rest.Field[[]rest.ID]) column[T] {
	return column[T]{name, schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description},
		func(row T) tftypes.Value {
			set := types.SetNull(types.StringType)
			if ids := of(row); ids.Present {
				set = idSet(ids.Value)
			}
			value, _ := set.ToTerraformValue(context.Background()) // A set of strings always converts.
			return value
		}}
}

func namedValuesColumn[T any](name, description string, of func(T) []vsaapi.FieldValue) column[T] {
	return column[T]{name, schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description},
		func(row T) tftypes.Value {
			values := map[string]tftypes.Value{}
			for _, field := range of(row) {
				values[string(field.Name)] = rawTextOrNull(field.Value)
			}
			return tftypes.NewValue(tftypes.Map{ElementType: tftypes.String}, values)
		}}
}

func objectColumn[T, I any](name, description string, inner columns[I], of func(T) I) column[T] {
	objectType := inner.objectType()
	return column[T]{name, schema.SingleNestedAttribute{Computed: true, Attributes: inner.attributes(), MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(objectType, inner.values(of(row))) }}
}
