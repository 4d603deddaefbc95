package effect

import (
	"maps"
	"reflect"
	"slices"
)

// Value is a part of a resource's values in a plan. The zero Value is null.
type Value struct {
	// Both are decoded JSON. unknown has the shape of data, and is true wherever only the apply will know it.
	data, unknown any
}

// NewValue pairs a plan's values with their after_unknown, which may be nil.
func NewValue(data, unknown any) Value { return Value{data, unknown} }

// Get returns an attribute. Each attribute of an unknown object is unknown.
func (v Value) Get(name string) Value {
	if v.Unknown() {
		return v
	}
	data, _ := v.data.(map[string]any)
	unknown, _ := v.unknown.(map[string]any)
	return Value{data[name], unknown[name]}
}

// Attributes returns the names of an object's attributes, in order.
func (v Value) Attributes() []string {
	data, _ := v.data.(map[string]any)
	unknown, _ := v.unknown.(map[string]any)
	names := slices.AppendSeq(slices.Collect(maps.Keys(data)), maps.Keys(unknown))
	slices.Sort(names)
	return slices.Compact(names)
}

// Elements returns those of a list or a set. Any other value that is not null is its own only element.
func (v Value) Elements() []Value {
	data, isList := v.data.([]any)
	if !isList && !v.Null() {
		return []Value{v}
	}
	unknown, _ := v.unknown.([]any)
	elements := make([]Value, len(data))
	for i := range data {
		if elements[i].data = data[i]; i < len(unknown) {
			elements[i].unknown = unknown[i]
		}
	}
	return elements
}

// Text returns a string, or "".
func (v Value) Text() string {
	text, _ := v.data.(string)
	return text
}

// Is reports whether the value is known to be that boolean.
func (v Value) Is(b bool) bool { return v.data == b }

// Null reports whether the value is known to be null.
func (v Value) Null() bool { return v.data == nil && !v.Unknown() }

// Unknown reports whether nothing of the value is known.
func (v Value) Unknown() bool { return v.unknown == true }

// Known reports whether all of the value is known.
func (v Value) Known() bool { return !holdsTrue(v.unknown) }

// Equal reports whether two values are known to be the same.
func (v Value) Equal(other Value) bool {
	return v.Known() && other.Known() && reflect.DeepEqual(v.data, other.data)
}

func holdsTrue(marks any) bool {
	switch marks := marks.(type) {
	case []any:
		return slices.ContainsFunc(marks, holdsTrue)
	case map[string]any:
		for _, mark := range marks {
			if holdsTrue(mark) {
				return true
			}
		}
	}
	return marks == true
}

// firstText returns the first of the attributes that holds a text.
func (v Value) firstText(attributes []string) string {
	for _, name := range attributes {
		if text := v.Get(name).Text(); text != "" {
			return text
		}
	}
	return ""
}

// Under returns an object whose one attribute is the value.
func (v Value) Under(name string) Value {
	return Value{map[string]any{name: v.data}, map[string]any{name: v.unknown}}
}
