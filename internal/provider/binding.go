package provider

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// pass says which way a binding carries values. A resource states its mapping
// once, as calls to always and ifSet, and each pass runs through it.
type pass int

const (
	// writing copies the arguments that are set into the object.
	writing pass = iota
	// clearing follows writing, on the prior state: it empties the fields whose arguments were removed.
	clearing
	// reading copies into the model the fields that it manages.
	reading
	// importing copies every field that has a value.
	importing
	// completing fills in only what the plan left unknown.
	completing
)

type binding struct {
	pass pass
	// prefix leads the names inside a nested attribute.
	prefix string
	// inEmptyObject is set inside a nested object that VSA gave as null, whose fields are unset rather than left out.
	inEmptyObject bool
	// written holds the attributes that the writing pass saw set.
	written map[string]bool
	// differing and absent list the attributes whose fields held another value, or were not in the reply.
	differing, absent []string
}

func newWriting() *binding { return &binding{pass: writing, written: map[string]bool{}} }

func (b *binding) toServer() bool { return b.pass == writing || b.pass == clearing }

// always binds an attribute that is managed even while it is null.
func always[V attr.Value, A any](b *binding, name string, c codec[V, A], value *V, field *rest.Field[A]) {
	bindValue(b, name, c, value, field, true)
}

// ifSet binds an argument that, while it is null, leaves its field to the console.
func ifSet[V attr.Value, A any](b *binding, name string, c codec[V, A], value *V, field *rest.Field[A]) {
	bindValue(b, name, c, value, field, false)
}

func bindValue[V attr.Value, A any](b *binding, name string, c codec[V, A], value *V, field *rest.Field[A], managed bool) {
	name = b.prefix + name
	shown, stored := field.Present || b.inEmptyObject, c.decode(field.Value)
	send := func(wanted V) {
		switch {
		case !shown:
			b.absent = append(b.absent, name)
		case stored.Equal(wanted):
			return
		case !c.same(stored, wanted):
			b.differing = append(b.differing, name)
		}
		*field = rest.Set(c.encode(wanted))
	}
	var empty A
	switch current := *value; {
	case b.pass == writing:
		if b.written[name] = !current.IsNull(); isSet(current) {
			send(current)
		}
	case b.pass == clearing:
		if isSet(current) && !b.written[name] {
			send(c.decode(empty))
		}
	case !shown:
		b.absent = append(b.absent, name)
	case b.pass == completing && !current.IsUnknown():
	case current.IsNull() && !managed && (b.pass != importing || c.isEmpty(field.Value)):
	case !c.same(current, stored):
		*value = stored
	}
}

// output binds a computed attribute.
func output(b *binding, value *types.String, field rest.Field[rest.Text]) {
	if field.Present && (b.pass == reading || b.pass == importing || b.pass == completing && value.IsUnknown()) {
		*value = textOrNull(field.Value)
	}
}

// offAtImport gives its default to a switch that only the provider knows of.
func offAtImport(b *binding, value *types.Bool) {
	if b.pass == importing {
		*value = types.BoolValue(false)
	}
}

// nested binds an optional object, whose attributes bindInner binds one by one.
func nested[N, A comparable](b *binding, name string, value **N, field *rest.Field[A], bindInner func(*binding, *N, *A)) {
	var noModel N
	var noObject A
	if b.pass == importing {
		*value = new(N)
	}
	if *value == nil {
		return
	}
	if !b.toServer() {
		*value = new(**value) // Whoever copied the model keeps the old values.
	}
	before := field.Value
	b.prefix, b.inEmptyObject = name+".", field.Present && before == noObject
	bindInner(b, *value, &field.Value)
	b.prefix, b.inEmptyObject = "", false
	if field.Value != before {
		*field = rest.Set(field.Value)
	}
	if b.pass == importing && **value == noModel {
		*value = nil
	}
}

// byName binds a map to a list of named values. Each key is an argument of its own: other names are left alone.
func byName(b *binding, name string, value *types.Map, field *rest.Field[[]vsaapi.FieldValue]) {
	entries := map[string]attr.Value{}
	maps.Copy(entries, value.Elements())
	if b.pass == importing {
		for _, row := range field.Value {
			if row.Value != "" {
				entries[string(row.Name)] = textValue(row.Value)
			}
		}
	}
	if len(entries) == 0 {
		return
	}
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		entry, rows := types.StringValue(textOf(entries[key])), slices.Clone(field.Value)
		at := slices.IndexFunc(rows, func(row vsaapi.FieldValue) bool { return rest.SameName(row.Name, key) })
		if at < 0 {
			at, rows = len(rows), append(rows, vsaapi.FieldValue{Name: rest.Text(key)})
		}
		stored := rest.Field[rest.Text]{Value: rows[at].Value, Present: field.Present}
		always(b, name+"."+strings.ToLower(key), asText, &entry, &stored)
		if entries[key] = entry; stored.Value != rows[at].Value {
			rows[at].Value = stored.Value
			*field = rest.Set(rows)
		}
	}
	if !b.toServer() {
		*value = types.MapValueMust(types.StringType, entries)
	}
}
