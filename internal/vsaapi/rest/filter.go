package rest

import (
	"slices"
	"strings"
)

// Where narrows a listing. Some routes ignore $filter, so what the server is
// asked for is checked again on each row.
type Where[T any] struct {
	odata string
	keep  func(T) bool
	// required: only the server can apply it.
	required bool
}

// OData is a filter that a user wrote, which goes to the server as it is.
func OData[T any](expression string) Where[T] {
	expression = strings.TrimSpace(expression)
	return Where[T]{odata: expression, required: expression != ""}
}

// Matching is a filter that the server is not asked to apply.
func Matching[T any](keep func(T) bool) Where[T] { return Where[T]{keep: keep} }

// IDIs matches a decimal id, whose literal takes the suffix M.
func IDIs[T any](field string, id ID, of func(T) ID) Where[T] {
	where := Matching(func(row T) bool { return of(row) == id })
	if id.Valid() {
		where.odata = field + " eq " + string(id) + "M"
	}
	return where
}

// NameIs matches a name in any case. Beyond ASCII the server's idea of lower
// case may not be Go's, so there it is not asked.
func NameIs[T any](field, name string, of func(T) Text) Where[T] {
	where := Matching(func(row T) bool { return SameName(of(row), name) })
	if field != "" && isASCII(name) {
		where.odata = "tolower(" + field + ") eq '" + strings.ReplaceAll(strings.ToLower(name), "'", "''") + "'"
	}
	return where
}

// NameHolds matches the names that have a part, which is in lower-case ASCII.
func NameHolds[T any](field, part string, of func(T) Text) Where[T] {
	where := Matching(func(row T) bool { return strings.Contains(FoldName(string(of(row))), part) })
	where.odata = "substringof('" + strings.ReplaceAll(part, "'", "''") + "', " + field + ")"
	return where
}

// filtered adds the filters to a route: all of them, or only those that the client cannot apply itself.
func filtered[T any](route string, filters []Where[T], requiredOnly bool) string {
	if requiredOnly {
		filters = slices.DeleteFunc(slices.Clone(filters), func(where Where[T]) bool { return !where.required })
	}
	if expression := serverSide(filters).odata; expression != "" {
		return withQuery(route, "$filter="+escape(expression))
	}
	return route
}

// serverSide returns, as one, the filters that the server is asked to apply.
func serverSide[T any](filters []Where[T]) Where[T] {
	filters = slices.DeleteFunc(slices.Clone(filters), func(where Where[T]) bool { return where.odata == "" })
	return Where[T]{odata: joinTerms(filters, "and"), keep: func(row T) bool { return keeps(filters, row) }}
}

// anyOf matches the rows that one of the filters matches.
func anyOf[T any](filters []Where[T]) Where[T] {
	return Where[T]{odata: joinTerms(filters, "or"), keep: func(row T) bool {
		return slices.ContainsFunc(filters, func(where Where[T]) bool { return where.keep(row) })
	}}
}

func joinTerms[T any](filters []Where[T], operator string) string {
	var terms []string
	for _, where := range filters {
		if !slices.Contains(terms, where.odata) {
			terms = append(terms, where.odata)
		}
	}
	if len(terms) < 2 {
		return strings.Join(terms, "")
	}
	return "(" + strings.Join(terms, ") "+operator+" (") + ")"
}

func keeps[T any](filters []Where[T], row T) bool {
	for _, where := range filters {
		if where.keep != nil && !where.keep(row) {
			return false
		}
	}
	return true
}
