package vsasim

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// Table holds the objects of one kind, in the order they were made. Its methods act as an administrator at the
// console would: at once, with none of the API's refusals, and outside the request log. They return copies.
type Table[T any] struct {
	mu   *sync.Mutex
	rows []*T
	byID map[string]*T
	// hiddenUntil holds the rows that the API does not show yet.
	hiddenUntil map[string]time.Time

	// noun names the kind in the not-found message.
	noun   string
	nextID func() string
	id     func(*T) *string
	name   func(*T) string
	hooks[T]
}

// hooks keep the tables consistent with each other. Each is optional, and runs under the lock.
type hooks[T any] struct {
	// detach gives a copy its own slices and maps.
	detach func(*T)
	// derive fills the fields that follow from others.
	derive  func(*T)
	added   func(*T)
	edited  func(before, after *T)
	removed func(*T)
}

func run[T any](hook func(*T), row *T) {
	if hook != nil {
		hook(row)
	}
}

// Len is the number of objects.
func (t *Table[T]) Len() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.rows)
}

// Get returns the object with that id.
func (t *Table[T]) Get(id string) (T, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.copyOf(t.byID[id])
}

// Named returns the first object with that name, in any case. Organizations, machine groups, departments and agents go
// by their full dotted names.
func (t *Table[T]) Named(name string) (T, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.copyOf(t.named(name))
}

// namesOf returns the names of those objects that exist, sorted.
func (t *Table[T]) namesOf(ids []string) []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	names := []string{}
	for _, id := range ids {
		if row, found := t.byID[id]; found {
			names = append(names, t.name(row))
		}
	}
	slices.Sort(names)
	return names
}

// All returns every object.
func (t *Table[T]) All() []T {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := make([]T, len(t.rows))
	for i, row := range t.rows {
		all[i], _ = t.copyOf(row)
	}
	return all
}

// Where returns the objects that match.
func (t *Table[T]) Where(matches func(T) bool) []T {
	return slices.DeleteFunc(t.All(), func(row T) bool { return !matches(row) })
}

// Find returns the first object that matches.
func (t *Table[T]) Find(matches func(T) bool) (first T, found bool) {
	if rows := t.Where(matches); len(rows) > 0 {
		return rows[0], true
	}
	return first, false
}

// Add stores an object and returns it complete. It gets a new id unless it brings one that is free.
func (t *Table[T]) Add(row T) T {
	t.mu.Lock()
	defer t.mu.Unlock()
	run(t.detach, &row)
	row, _ = t.copyOf(t.insert(row))
	return row
}

// Edit changes an object, all but its id, and reports whether it exists. The change must not call the Server.
func (t *Table[T]) Edit(id string, change func(*T)) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	next, found := t.copyOf(t.byID[id])
	if found {
		change(&next)
		*t.id(&next) = id
		run(t.detach, &next)
		t.replace(t.byID[id], next)
	}
	return found
}

// Delete removes an object with everything that it holds, and reports whether it existed.
func (t *Table[T]) Delete(id string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	row, found := t.byID[id]
	if found {
		t.remove(row)
	}
	return found
}

// The methods below need the lock held.

func (t *Table[T]) copyOf(row *T) (duplicate T, found bool) {
	if row == nil {
		return duplicate, false
	}
	duplicate = *row
	run(t.detach, &duplicate)
	return duplicate, true
}

func (t *Table[T]) first(matches func(*T) bool) *T {
	if i := slices.IndexFunc(t.rows, matches); i >= 0 {
		return t.rows[i]
	}
	return nil
}

func (t *Table[T]) has(matches func(*T) bool) bool { return t.first(matches) != nil }

func (t *Table[T]) named(name string) *T {
	return t.first(func(row *T) bool { return strings.EqualFold(t.name(row), name) })
}

// validName checks the name of a new or changed row, for the kinds whose names are unique on the whole server.
func (t *Table[T]) validName(field string, row *T) error {
	name := t.name(row)
	other := t.named(name)
	return firstError(required(field, name), unique(field, name, other != nil && *t.id(other) != *t.id(row)))
}

func (t *Table[T]) insert(value T) *T {
	row := &value
	id := t.id(row)
	for *id == "" || t.byID[*id] != nil {
		*id = t.nextID()
	}
	t.rows = append(t.rows, row)
	t.byID[*id] = row
	run(t.added, row)
	run(t.derive, row)
	return row
}

func (t *Table[T]) replace(row *T, next T) {
	before := *row
	*row = next
	run(t.derive, row)
	if t.edited != nil {
		t.edited(&before, row)
	}
}

func (t *Table[T]) each(visit func(*T)) {
	for _, row := range t.rows {
		visit(row)
	}
}

func (t *Table[T]) remove(row *T) { t.removeWhere(func(other *T) bool { return other == row }) }

func (t *Table[T]) removeWhere(matches func(*T) bool) {
	gone := keep(t.rows, matches)
	if len(gone) == 0 {
		return
	}
	t.rows = slices.DeleteFunc(t.rows, matches)
	for _, row := range gone {
		delete(t.byID, *t.id(row))
		run(t.removed, row)
	}
}

func (t *Table[T]) hide(id string, until time.Time) {
	if t.hiddenUntil == nil {
		t.hiddenUntil = map[string]time.Time{}
	}
	t.hiddenUntil[id] = until
}

// lookup finds a row as the API sees it.
func (t *Table[T]) lookup(id string, now time.Time) (*T, error) {
	if row := t.byID[id]; row != nil && !now.Before(t.hiddenUntil[id]) {
		return row, nil
	}
	return nil, t.notFound()
}

func (t *Table[T]) notFound() error { return refusal(http.StatusNotFound, t.noun+" does not exist") }

// visible returns the rows that the API shows. The caller must not change the slice.
func (t *Table[T]) visible(now time.Time) []*T {
	maps.DeleteFunc(t.hiddenUntil, func(_ string, until time.Time) bool { return !now.Before(until) })
	if len(t.hiddenUntil) == 0 {
		return t.rows
	}
	return keep(t.rows, func(row *T) bool { return t.hiddenUntil[*t.id(row)].IsZero() })
}

// validReferences checks the ids in a request body. A bad one is a 400, since a 404 would speak of the object in the
// path. An empty id is no reference.
func (t *Table[T]) validReferences(field string, ids ...string) error {
	for _, id := range ids {
		if id != "" && t.byID[id] == nil {
			return badRequest("%s %s is not valid.", field, id)
		}
	}
	return nil
}

// descendsFrom reports whether the row with that id is the ancestor or lies below it.
func (t *Table[T]) descendsFrom(id, ancestorID string, parentID func(*T) string) bool {
	for row := t.byID[id]; row != nil; row = t.byID[parentID(row)] {
		if *t.id(row) == ancestorID {
			return true
		}
	}
	return false
}
