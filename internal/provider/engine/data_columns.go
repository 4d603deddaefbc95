package engine

import (
	"context"
	"math/big"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Column is one computed attribute of a data source's rows. Values are built in
// the plugin protocol's own types: going through a model struct costs several
// times the time and memory, which tells at 10,000 rows.
type Column[T any] struct {
	Name      string
	Attribute schema.Attribute
	Value     func(T) tftypes.Value
}

type Columns[T any] []Column[T]

func (cs Columns[T]) Attributes() map[string]schema.Attribute {
	all := make(map[string]schema.Attribute, len(cs))
	for _, c := range cs {
		all[c.Name] = c.Attribute
	}
	return all
}

func (cs Columns[T]) ObjectType() tftypes.Type {
	return schema.SingleNestedAttribute{Attributes: cs.Attributes()}.GetType().TerraformType(context.Background())
}

func (cs Columns[T]) Values(row T) map[string]tftypes.Value {
	values := make(map[string]tftypes.Value, len(cs))
	for _, c := range cs {
		values[c.Name] = c.Value(row)
	}
	return values
}

// RawTextOrNull gives null for "", which is one of VSA's ways to say unset.
func RawTextOrNull[S ~string](text S) tftypes.Value {
	if text == "" {
		return tftypes.NewValue(tftypes.String, nil)
	}
	return tftypes.NewValue(tftypes.String, string(text))
}

func TextColumn[T any, S ~string](name, description string, of func(T) S) Column[T] {
	return Column[T]{name, schema.StringAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return RawTextOrNull(of(row)) }}
}

func TimeColumn[T any](name, description string, of func(T) rest.Text) Column[T] {
	return TextColumn(name, description+" In RFC 3339; a time that VSA gives with no zone is taken as UTC.", func(row T) string {
		if parsed, ok := rest.ParseTime(of(row)); ok {
			return parsed.Format(time.RFC3339)
		}
		return ""
	})
}

func NumberColumn[T any](name, description string, of func(T) *big.Float) Column[T] {
	return Column[T]{name, schema.NumberAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(tftypes.Number, of(row)) }}
}

func CountColumn[T any, N ~int64](name, description string, of func(T) N) Column[T] {
	return NumberColumn(name, description, func(row T) *big.Float { return new(big.Float).SetInt64(int64(of(row))) })
}

func BoolColumn[T any, B ~bool](name, description string, of func(T) B) Column[T] {
	return Column[T]{name, schema.BoolAttribute{Computed: true, MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(tftypes.Bool, bool(of(row))) }}
}

// IDsColumn is null where VSA does not show the ids, which is not the same as having none.
func IDsColumn[T any](name, description string, of func(T) rest.Field[[]rest.ID]) Column[T] {
	return Column[T]{name, schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description},
		func(row T) tftypes.Value {
			set := types.SetNull(types.StringType)
			if ids := of(row); ids.Present {
				set = IDSet(ids.Value)
			}
			value, _ := set.ToTerraformValue(context.Background()) // A set of strings always converts.
			return value
		}}
}

func ObjectColumn[T, I any](name, description string, inner Columns[I], of func(T) I) Column[T] {
	objectType := inner.ObjectType()
	return Column[T]{name, schema.SingleNestedAttribute{Computed: true, Attributes: inner.Attributes(), MarkdownDescription: description},
		func(row T) tftypes.Value { return tftypes.NewValue(objectType, inner.Values(of(row))) }}
}
