package engine

import (
	"maps"
	"strconv"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Values holds the top-level attributes of a configuration, a plan or a state.
// Unlike a model, it can hold an unknown value anywhere. It is nil for a null object.
type Values map[string]tftypes.Value

// attributesOf returns a copy, which may be changed.
func attributesOf(object tftypes.Value) Values {
	var values map[string]tftypes.Value
	if object.IsNull() {
		return nil
	}
	_ = object.As(&values) // A resource or a configuration is always an object.
	return maps.Clone(values)
}

// as makes an object of the values. tftypes.NewValue panics at a named map type.
func (v Values) as(objectType tftypes.Type) tftypes.Value {
	return tftypes.NewValue(objectType, map[string]tftypes.Value(v))
}

func rawText(value tftypes.Value) (text string) {
	_ = value.As(&text) // Null and unknown give "".
	return text
}

// Text returns a string or a boolean as text, or "" if it is null or unknown.
func (v Values) Text(name string) string {
	var on *bool
	if v[name].As(&on) == nil && on != nil {
		return strconv.FormatBool(*on)
	}
	return rawText(v[name])
}

func (v Values) ID(name string) rest.ID { return rest.ID(v.Text(name)) }

// IsTrue reports whether a boolean attribute is known to be true.
func (v Values) IsTrue(name string) (on bool) {
	_ = v[name].As(&on) // Null and unknown give false.
	return on
}

// Object returns the attributes of a nested attribute, or nil if it is null or unknown.
func (v Values) Object(name string) Values { return attributesOf(v[name]) }
