package rest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// WithheldName stands for field names that may be a user's own words.
const WithheldName = "(withheld)"

// FieldShape is one field of a route's rows. It holds no value.
type FieldShape struct {
	// Name is a dotted path, with [] after an array.
	Name string `json:"name"`
	// Types are the JSON types seen. There are none for an assumed field that no row had.
	Types []string `json:"types"`
	// Assumed marks a field that the client decodes.
	Assumed bool `json:"assumed,omitzero"`
	// Needed marks an id or a name that objects are found by.
	Needed bool `json:"needed,omitzero"`
	// Unreadable marks a field that held something the client cannot decode.
	Unreadable bool `json:"unreadable,omitzero"`
}

// Missing reports whether the client expects the field and no row had it.
func (f FieldShape) Missing() bool { return len(f.Types) == 0 }

func (f *FieldShape) saw(types ...string) {
	f.Types = slices.Compact(slices.Sorted(slices.Values(append(f.Types, types...))))
}

// fieldShapes compares rows with the struct that decodes them. It enters only
// the objects that the struct describes: any other may be keyed by user data.
type fieldShapes struct {
	nameField string
	fields    map[string]*FieldShape
}

func (s fieldShapes) field(name string) *FieldShape {
	if s.fields[name] == nil {
		s.fields[name] = &FieldShape{Name: name, Types: []string{}}
	}
	return s.fields[name]
}

func (s fieldShapes) sorted() []FieldShape {
	var fields []FieldShape
	for _, name := range slices.Sorted(maps.Keys(s.fields)) {
		fields = append(fields, *s.fields[name])
	}
	return fields
}

// schemaName is the form of VSA's own field names. A run of digits may be an id.
var schemaName = regexp.MustCompile(`^([A-Za-z]+[0-9]?)+$`)

func (s fieldShapes) object(prefix string, assumed reflect.Type, data json.RawMessage) {
	var members map[string]json.RawMessage
	if jsonTypeOf(data) != "object" || json.Unmarshal(data, &members) != nil {
		if prefix == "" {
			s.field("(row)").saw(jsonTypeOf(data))
		}
		return
	}
	// An object with nothing familiar in it may be a map from names to values.
	_, isRecord := members["Attributes"]
	for field := range assumed.Fields() {
		tag, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || tag == "-" {
			continue
		}
		name := cmp.Or(tag, field.Name)
		// A password is only ever written, so no reply is expected to have it.
		if field.Type != reflect.TypeFor[Password]() {
			shape := s.field(prefix + name)
			shape.Assumed, shape.Needed = true, field.Type == reflect.TypeFor[ID]() || prefix+name == s.nameField
		}
		for key, value := range members {
			if strings.EqualFold(key, name) {
				isRecord = true
				s.member(prefix+name, field.Type, value)
				delete(members, key)
			}
		}
	}
	for key, value := range members {
		if !isRecord || !schemaName.MatchString(key) {
			key = WithheldName
		}
		s.field(prefix + key).saw(jsonTypeOf(value))
	}
}

func (s fieldShapes) member(name string, assumed reflect.Type, data json.RawMessage) {
	shape := s.field(name)
	shape.saw(jsonTypeOf(data))
	if json.Unmarshal(data, reflect.New(assumed).Interface()) != nil {
		shape.Unreadable = true
	}
	if strings.HasPrefix(assumed.Name(), "Field[") {
		value, _ := assumed.FieldByName("Value")
		assumed = value.Type
	}
	var items []json.RawMessage
	switch {
	case assumed.Kind() == reflect.Struct:
		s.object(name+".", assumed, data)
	case assumed.Kind() == reflect.Slice && json.Unmarshal(data, &items) == nil:
		for _, item := range items {
			s.member(name+"[]", assumed.Elem(), item)
			s.field(name + "[]").Assumed = true
		}
	}
}

func jsonTypeOf(data json.RawMessage) string {
	switch data[0] {
	case '{':
		return "object"
	case '[':
		return "array"
	case '"':
		return "string"
	case 't', 'f':
		return "boolean"
	case 'n':
		return "null"
	}
	return "number"
}

// textsIn returns the strings in a row that are values rather than names.
func textsIn(row json.RawMessage) (texts []string) {
	decoder := json.NewDecoder(bytes.NewReader(row))
	decoder.UseNumber()
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		text, isText := token.(string)
		if isText && !bytes.HasPrefix(bytes.TrimSpace(row[decoder.InputOffset():]), []byte(":")) {
			texts = append(texts, text)
		}
	}
	return texts
}

// squeezed is a text as it might be made into a field's name.
func squeezed(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// withholding hides the name of each unexpected field that is among the squeezed texts.
func withholding(fields []FieldShape, texts map[string]bool) []FieldShape {
	shapes := fieldShapes{fields: map[string]*FieldShape{}}
	for _, field := range fields {
		name := LastSegment(field.Name)
		if field.Assumed || name != WithheldName && !texts[squeezed(name)] {
			shapes.fields[field.Name] = &field
			continue
		}
		shapes.field(strings.TrimSuffix(field.Name, name) + WithheldName).saw(field.Types...)
	}
	return shapes.sorted()
}
