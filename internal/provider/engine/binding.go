package engine

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// pass says which way a binding carries values. A resource states its mapping
// once, as calls to Always and IfSet, and each pass runs through it.
type pass int

const (
	// writing copies the arguments that are set into the object.
	writing pass = iota
	// clearing follows writing, on the prior state: it empties the fields whose arguments were removed.
	clearing
	// Reading copies into the model the fields that it manages.
	Reading
	// Importing copies every field that has a value.
	Importing
	// Completing fills in only what the plan left unknown.
	Completing
)

// Binding carries values between a model and an object, in one pass.
type Binding struct {
	Pass pass
	// prefix leads the names inside a nested attribute.
	prefix string
	// inEmptyObject is set inside a nested object that VSA gave as null, whose fields are unset rather than left out.
	inEmptyObject bool
	// written holds the attributes that the writing pass saw set.
	written map[string]bool
	// misreported lists the attributes whose fields are not to be believed.
	misreported []string
	// differing and absent list the attributes whose fields held another value, or were not in the reply.
	differing, absent []string
	// emptied is set if a field is to be empty, as it also is in a list that leaves its value out.
	emptied bool
}

func NewWriting() *Binding { return &Binding{Pass: writing, written: map[string]bool{}} }

// Matches reports whether a writing pass found the object showing all that the model sets, with the same values.
func (b *Binding) Matches() bool { return len(b.differing)+len(b.absent) == 0 }

// Differs reports whether it found the object showing another value.
func (b *Binding) Differs() bool { return len(b.differing) > 0 }

func (b *Binding) ToServer() bool { return b.Pass == writing || b.Pass == clearing }

// Always binds an attribute that is managed even while it is null.
func Always[V attr.Value, A any](b *Binding, name string, c Codec[V, A], value *V, field *rest.Field[A]) {
	BindValue(b, name, c, value, field, true)
}

// IfSet binds an argument that, while it is null, leaves its field to the console.
func IfSet[V attr.Value, A any](b *Binding, name string, c Codec[V, A], value *V, field *rest.Field[A]) {
	BindValue(b, name, c, value, field, false)
}

// IfShown binds an argument whose change replaces the object, and that a server may send as null or in
// a form that nobody has recorded. Such a value counts as not shown. familiar, if given, lists the known ones.
func IfShown[V attr.Value, A any](b *Binding, name string, c Codec[V, A], value *V, field *rest.Field[A], familiar ...string) {
	if c.isEmpty(field.Value) || len(familiar) > 0 && !slices.Contains(familiar, TextOf(c.Decode(field.Value))) {
		*field = rest.Field[A]{}
	}
	Always(b, name, c, value, field)
}

// BindValue is Always if managed is set, else IfSet.
func BindValue[V attr.Value, A any](b *Binding, name string, c Codec[V, A], value *V, field *rest.Field[A], managed bool) {
	name = b.prefix + name
	shown, stored := (field.Present || b.inEmptyObject) && !slices.Contains(b.misreported, name), c.Decode(field.Value)
	send := func(wanted V) {
		switch b.emptied = b.emptied || c.isEmpty(c.Encode(wanted)); {
		case !shown:
			b.absent = append(b.absent, name)
		case stored.Equal(wanted):
			return
		case !c.Same(stored, wanted):
			b.differing = append(b.differing, name)
		}
		*field = rest.Set(c.Encode(wanted))
	}
	var empty A
	switch current := *value; {
	case b.Pass == writing:
		if b.written[name] = !current.IsNull(); isSet(current) {
			send(current)
		}
	case b.Pass == clearing:
		if isSet(current) && !b.written[name] {
			send(c.Decode(empty))
		}
	case !shown:
		b.absent = append(b.absent, name)
	case b.Pass == Completing && !current.IsUnknown():
	case current.IsNull() && !managed && (b.Pass != Importing || c.isEmpty(field.Value)):
	case !c.Same(current, stored):
		*value = stored
	}
}

// Output binds a computed attribute.
func Output(b *Binding, value *types.String, field rest.Field[rest.Text]) {
	if field.Present && (b.Pass == Reading || b.Pass == Importing || b.Pass == Completing && value.IsUnknown()) {
		*value = TextOrNull(field.Value)
	}
}

// OffAtImport gives its default to a switch that only the provider knows of.
func OffAtImport(b *Binding, value *types.Bool) {
	if b.Pass == Importing {
		*value = types.BoolValue(false)
	}
}

// Nested binds an optional object, whose attributes bindInner binds one by one.
func Nested[N, A comparable](b *Binding, name string, value **N, field *rest.Field[A], bindInner func(*Binding, *N, *A)) {
	var noModel N
	var noObject A
	if b.Pass == Importing {
		*value = new(N)
	}
	if *value == nil {
		return
	}
	if !b.ToServer() {
		*value = new(**value) // Whoever copied the model keeps the old values.
	}
	before := field.Value
	b.prefix, b.inEmptyObject = name+".", field.Present && before == noObject
	bindInner(b, *value, &field.Value)
	b.prefix, b.inEmptyObject = "", false
	if field.Value != before {
		*field = rest.Set(field.Value)
	}
	if b.Pass == Importing && **value == noModel {
		*value = nil
	}
}
