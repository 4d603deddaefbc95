package vsasim

import (
	"strconv"
	"strings"
	"time"
)

// trait is what is recorded about a field besides its type.
type trait int

const (
	filterable trait = 1 << iota
	sortable
	// detail fields are those that thin list rows lack.
	detail
	// unattested fields are plausible, but no source has seen them in a real reply.
	unattested
	// writeOnce fields are sent in a create and can never change. No source has seen them filled in a real reply.
	writeOnce

	indexed = filterable | sortable
)

// column is one field of a reply. The same description serves encoding, $filter and $orderby.
type column[T any] struct {
	name   string
	kind   kind
	traits trait
	// value is the field as text, empty when unset. Objects and arrays have none.
	value  func(*T) string
	encode func(*encoder, *T)
	// present, if set, says under which switches the field exists.
	present func(Switches) bool
}

// columns are the wire type of a T.
type columns[T any] []column[T]

func (c column[T]) is(traits trait) column[T] {
	c.traits |= traits
	return c
}

func (c column[T]) when(present func(Switches) bool) column[T] {
	c.present = present
	return c
}

func (c column[T]) existsUnder(switches Switches) bool {
	if c.traits&unattested != 0 && switches.OnlyAttestedFields {
		return false
	}
	return c.present == nil || c.present(switches)
}

// fixed is the getter of a field that is the same on every row.
func fixed[T, V any](value V) func(*T) V { return func(*T) V { return value } }

func scalarField[T any](name string, k kind, value func(*T) string) column[T] {
	return column[T]{name: name, kind: k, value: value, encode: func(e *encoder, row *T) { e.scalar(k, value(row)) }}
}

func textField[T any](name string, get func(*T) string) column[T] {
	return scalarField(name, kindText, get)
}

func decimalField[T any](name string, get func(*T) string) column[T] {
	return scalarField(name, kindDecimal, get)
}

func intIDField[T any](name string, get func(*T) string) column[T] {
	return scalarField(name, kindInt, get)
}

func intField[T any](name string, get func(*T) int) column[T] {
	return scalarField(name, kindInt, func(row *T) string { return strconv.Itoa(get(row)) })
}

// optionalIntField treats 0 as unset.
func optionalIntField[T any](name string, get func(*T) int) column[T] {
	return scalarField(name, kindInt, func(row *T) string {
		if n := get(row); n != 0 {
			return strconv.Itoa(n)
		}
		return ""
	})
}

func boolField[T any](name string, get func(*T) bool) column[T] {
	return scalarField(name, kindBool, func(row *T) string { return strconv.FormatBool(get(row)) })
}

func timeField[T any](name string, get func(*T) time.Time) column[T] {
	return column[T]{
		name:   name,
		kind:   kindTime,
		value:  func(row *T) string { return utcText(get(row)) },
		encode: func(e *encoder, row *T) { e.scalar(kindTime, e.timeText(get(row))) },
	}
}

func nullField[T any](name string) column[T] {
	return column[T]{name: name, encode: func(e *encoder, _ *T) { e.raw("null") }}
}

// attributes ends most records, and is null in every recorded one.
func attributes[T any]() column[T] { return nullField[T]("Attributes") }

func idsField[T any](name string, k kind, get func(*T) []string) column[T] {
	return column[T]{name: name, encode: func(e *encoder, row *T) {
		ids := get(row)
		e.items(len(ids), func(i int) { e.scalar(k, ids[i]) })
	}}
}

func objectField[T any, U comparable](name string, shape columns[U], get func(*T) *U) column[T] {
	return column[T]{name: name, encode: func(e *encoder, row *T) {
		var unset U
		if *get(row) == unset && !e.style.UnsetAsZero {
			e.raw("null")
			return
		}
		shape.write(e, get(row))
	}}
}

func arrayField[T, U any](name string, shape columns[U], get func(*T) []U) column[T] {
	return column[T]{name: name, encode: func(e *encoder, row *T) {
		items := get(row)
		e.array(len(items), func(i int) { shape.write(e, &items[i]) })
	}}
}

func (shape columns[T]) write(e *encoder, row *T) {
	e.raw("{")
	separator := `"`
	for i := range shape {
		column := &shape[i]
		withheld := e.inList && column.traits&detail != 0
		if !column.existsUnder(e.style) || withheld && e.style.ThinListRows {
			continue
		}
		e.raw(separator)
		e.raw(column.name)
		e.raw(`":`)
		separator = `,"`
		if withheld && e.style.NullListDetails || column.traits&writeOnce != 0 && e.style.NullReadBacks {
			e.raw("null")
		} else {
			column.encode(e, row)
		}
	}
	e.raw("}")
}

func (shape columns[T]) writeAll(e *encoder, rows []*T) {
	e.items(len(rows), func(i int) { shape.write(e, rows[i]) })
}

// find returns the field of that name if it has the trait.
func (shape columns[T]) find(name string, wanted trait, switches Switches) (column[T], bool) {
	for _, column := range shape {
		if strings.EqualFold(column.name, name) && column.traits&wanted != 0 && column.existsUnder(switches) {
			return column, true
		}
	}
	return column[T]{}, false
}
