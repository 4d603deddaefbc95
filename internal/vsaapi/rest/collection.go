package rest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Routes say how VSA gives the objects of one kind.
type Routes[T any] struct {
	Client *Client
	// Noun names one of them in a sentence.
	Noun string
	// ListRoute is "" when VSA has no list of them all.
	ListRoute string
	// ItemRoute is the by-id route with {} for the id, or "" when VSA can only list them.
	ItemRoute string
	// KeyOf is nil for rows that have none.
	KeyOf func(T) string
	// KeyField is the key's name, if new objects are to be read back several at once by a filter on it.
	KeyField string
	// NameOf is nil for rows that have none. NameField is its name if the server can filter on it.
	NameOf    func(T) Text
	NameField string
	// EmptyIf recognises an error that stands for an empty list.
	EmptyIf func(error) bool
	infer   func(*T)
	// owner reads the object whose list ListRoute is. It may be nil.
	owner func(context.Context) error
	// listedByOwner: ListRoute is one owner's short list, and VSA has none of them all.
	listedByOwner bool
}

type collection[T any] struct{ Routes[T] }

// NewCollection returns the objects that the routes give.
func NewCollection[T any](routes Routes[T]) Collection[T] { return collection[T]{routes} }

func (c collection[T]) Noun() string      { return c.Routes.Noun }
func (c collection[T]) ListRoute() string { return c.Routes.ListRoute }
func (c collection[T]) ItemRoute() string { return c.Routes.ItemRoute }
func (c collection[T]) client() *Client   { return c.Client }

// Unkeyed returns a collection whose lists keep every row, also those with the same key.
func (c collection[T]) Unkeyed() Collection[T] {
	c.KeyOf = nil
	return c
}

// Inferring returns a collection that adds to a listed row, where it stands for its object, what being in this list says of it.
func (c collection[T]) Inferring(infer func(*T)) Collection[T] {
	c.infer = infer
	return c
}

// OwnedBy returns a collection that is gone when a read of its owner says so. Its list may then be refused with a 400.
func (c collection[T]) OwnedBy(owner func(context.Context) error) Collection[T] {
	c.owner = owner
	return c
}

// Reader returns a Get that keeps only the error.
func (c collection[T]) Reader(key string) func(context.Context) error {
	return func(ctx context.Context) error {
		_, err := c.Get(ctx, key)
		return err
	}
}

// Key returns what Get finds a row by: its id, or for some kinds its name.
func (c collection[T]) Key(row T) string { return c.KeyOf(row) }

// Name returns the row's name as VSA reports it.
func (c collection[T]) Name(row T) string { return string(c.NameOf(row)) }

// Named matches the rows with a name, in any case.
func (c collection[T]) Named(name string) Where[T] { return NameIs(c.NameField, name, c.NameOf) }

// Under returns the part of the collection that another route lists.
func (c collection[T]) Under(list string) Collection[T] { return c.under(list) }

func (c collection[T]) under(list string) collection[T] {
	c.Routes.ListRoute, c.listedByOwner = list, c.listedByOwner || c.Routes.ListRoute == ""
	return c
}

func (c collection[T]) parse(data json.RawMessage) (T, string, error) {
	row, err := decode[T](data)
	if err != nil || c.KeyOf == nil {
		return row, "", err
	}
	// Were this let through, every object would look deleted.
	key := c.KeyOf(row)
	if key == "" {
		err = unexpectedShape(fmt.Errorf("a row of %s has no id", c.Routes.Noun))
	}
	return row, FoldName(key), err
}

// List returns the matching rows, freshly read, in the order of their keys.
func (c collection[T]) List(ctx context.Context, filters ...Where[T]) ([]T, error) {
	read := func(route string) ([]T, error) {
		began := c.Client.tick()
		rows, err := c.pager(route).all(ctx, nil)
		if err == nil && route == c.Routes.ListRoute && c.KeyOf != nil {
			c.cacheAll(rows, c.Client.date(began))
		}
		return rows, err
	}
	narrow, wide := filtered(c.Routes.ListRoute, filters, false), filtered(c.Routes.ListRoute, filters, true)
	rows, err := read(narrow)
	// Which fields and functions a route can filter on is only partly documented.
	if narrow != wide && Refused(err) {
		rows, err = read(wide)
	}
	if err = c.listFailure(ctx, err); err != nil {
		return nil, err
	}
	return c.matching(rows, filters), nil
}

func (c collection[T]) pager(route string) pager[T] {
	return pager[T]{client: c.Client, route: route, size: pageSize, parse: c.parse}
}

// matching returns a new slice of the rows that the filters keep, in the order of their keys.
func (c collection[T]) matching(rows []T, filters []Where[T]) []T {
	kept := []T{}
	for _, row := range rows {
		if keeps(filters, row) {
			kept = append(kept, row)
		}
	}
	if c.KeyOf != nil {
		slices.SortFunc(kept, func(a, b T) int { return compareKeys(c.KeyOf(a), c.KeyOf(b)) })
	}
	return kept
}

// listFailure says what an error from the list route means for the objects in it.
func (c collection[T]) listFailure(ctx context.Context, err error) error {
	switch {
	case err == nil || c.EmptyIf != nil && c.EmptyIf(err):
		return nil
	// A route with no id in it names no owner that could be gone, so this must not read as a deletion.
	case errors.Is(err, ErrNotFound) && !strings.ContainsAny(c.Routes.ListRoute, "0123456789"):
		refusal, _ := errors.AsType[*Error](err)
		return advice.Errorf("cannot list every %s: %v", c.Routes.Noun, refusal).Next("Check the filter, if there is one, and the VSA user's rights.")
	case c.owner != nil && HasStatus(err, http.StatusBadRequest):
		if gone := c.owner(ctx); errors.Is(gone, ErrNotFound) {
			return gone
		}
	}
	return err
}

// compareKeys puts ids in numeric order, and names in alphabetical order.
func compareKeys(a, b string) int {
	number := func(key string) int {
		if strings.Trim(key, "0123456789") == "" {
			return len(key)
		}
		return len(a) + len(b) + 1
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), strings.Compare(a, b))
}

// Get returns one object, freshly read, or ErrNotFound.
func (c collection[T]) Get(ctx context.Context, key string) (T, error) {
	row, _, err := c.fetch(ctx, key)
	return row, err
}

func (c collection[T]) fetch(ctx context.Context, key string) (row T, data json.RawMessage, err error) {
	if c.Routes.ItemRoute == "" {
		return c.pick(ctx, key)
	}
	if !ID(key).Valid() {
		return row, nil, advice.Errorf("%q is not the id of any %s", key, c.Routes.Noun).Next("An id is a string of digits.")
	}
	data, err = GetOne[json.RawMessage](ctx, c.Client, Route(c.Routes.ItemRoute, key))
	if errors.Is(err, ErrNotFound) && advice.NextStep(err) == "" {
		err = c.missing(key)
	}
	if HasStatus(err, http.StatusBadRequest) {
		err = c.confirmMissing(ctx, key, err)
	}
	if err != nil {
		return row, nil, err
	}
	row, found, err := c.parse(data)
	if err == nil && found != key {
		err = unexpectedShape(fmt.Errorf("asked for %s %s, it holds %s", c.Routes.Noun, key, found))
	}
	return row, data, err
}

// confirmMissing lets the list say whether a refused read by id was of an object that is gone. Only an organization's 404 is on record.
func (c collection[T]) confirmMissing(ctx context.Context, key string, refusal error) error {
	if c.Routes.ListRoute != "" {
		if _, _, err := c.pick(ctx, key); errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return WithNextStep(refusal, "Correct what VSA's message names. If the "+c.Routes.Noun+" was deleted in the console, drop it with terraform state rm.")
}

// pick finds a row in a fresh listing, for a kind that has no by-id route. A
// change between two pages can hide a row, so a long list is read twice before
// one counts as gone.
func (c collection[T]) pick(ctx context.Context, key string) (row T, data json.RawMessage, err error) {
	for range 2 {
		listed, err := c.listing(ctx, nil)
		if err != nil {
			return row, nil, err
		}
		if data = listed[FoldName(key)]; data != nil {
			row, err = decode[T](data)
			return row, data, err
		}
		if len(listed) < pageSize-1 {
			break
		}
	}
	return row, nil, c.missing(key)
}

func (c collection[T]) missing(key string) error {
	return advice.Errorf("%s %q was %w", c.Routes.Noun, key, ErrNotFound).Next("Check that it exists and is inside the VSA user's scope.")
}

// One returns the only row that matches. sought describes the filters, like `named "x"`.
func (c collection[T]) One(ctx context.Context, sought string, filters ...Where[T]) (T, error) {
	var none T
	rows, err := c.ListCached(ctx, filters...)
	if err == nil && len(rows) != 1 {
		rows, err = c.List(ctx, filters...) // A failure is never decided on an earlier look.
	}
	switch {
	case err != nil:
		return none, err
	case len(rows) == 1:
		return rows[0], nil
	case len(rows) == 0:
		return none, advice.Errorf("%w", NoMatchError{c.Routes.Noun, sought}).Next("Check the spelling, that a dotted name is whole, and that it is inside the VSA user's scope.")
	}
	candidates := SomeOf(rows, func(row T) string { return fmt.Sprintf("%q (id %s)", c.NameOf(row), c.KeyOf(row)) })
	return none, advice.Errorf("more than one %s %s was found: %s", c.Routes.Noun, sought, candidates).Next("Choose one by its id.")
}

// Resolve turns what a person typed, a key or a name, into a key. Digits may be either.
func (c collection[T]) Resolve(ctx context.Context, keyOrName string) (string, error) {
	if c.Routes.ItemRoute == "" || c.Routes.ListRoute == "" || ID(keyOrName).Valid() {
		row, err := c.GetCached(ctx, keyOrName, func(T) bool { return true })
		if err == nil {
			return c.KeyOf(row), nil
		}
		if c.Routes.ListRoute == "" || !errors.Is(err, ErrNotFound) {
			return "", err
		}
	}
	row, err := c.One(ctx, fmt.Sprintf("with the id or name %q", keyOrName), c.Named(keyOrName))
	if err != nil {
		return "", err
	}
	return c.KeyOf(row), nil
}
