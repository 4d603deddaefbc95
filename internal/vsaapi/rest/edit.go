package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
)

// Change edits an object that was just read. VSA's PUT may merge or replace, so
// an update always reads the object, changes it, and sends it whole.
type Change[T any] func(*T)

// Draft is an object between its read and its PUT.
type Draft[T any] struct {
	Before, After T
	// data holds the fields that T does not know, which must go back too.
	data json.RawMessage
}

// Edit reads an object and, if change alters it, hands the draft to send.
func (c collection[T]) Edit(ctx context.Context, key string, change Change[T], send func(Draft[T]) error) error {
	defer c.Lock(key)()
	c.Client.lastReads.Delete(readKey(key))
	before, data, err := c.fetch(ctx, key)
	if err != nil {
		return err
	}
	after, err := decode[T](data)
	if err != nil {
		return err
	}
	if change(&after); sameJSON(before, after) {
		return nil
	}
	defer c.NamesChanged()
	return send(Draft[T]{Before: before, After: after, data: data})
}

// Lock keeps two read-then-write sequences off one object or name.
func (c collection[T]) Lock(key string) (unlock func()) {
	lock := c.Client.writers.of(c.Routes.Noun + " " + strings.ToLower(key))
	lock.Lock()
	return lock.Unlock
}

func sameJSON[T any](a, b T) bool {
	first, err := json.Marshal(a)
	second, otherErr := json.Marshal(b)
	return err == nil && otherErr == nil && bytes.Equal(first, second)
}

// whole is a request body: value, laid over the object as it was read.
type whole[T any] struct {
	value T
	read  json.RawMessage
	// withheld names fields of the reply that must not be sent back.
	withheld []string
}

func (w whole[T]) MarshalJSON() ([]byte, error) {
	var fields, known map[string]json.RawMessage
	value, err := json.Marshal(w.value)
	if err = cmp.Or(err, json.Unmarshal(value, &known), json.Unmarshal(w.read, &fields)); err != nil {
		return nil, err
	}
	// VSA may refuse null for an id, so one that was unset and stays so is left out.
	unset := func(name string) bool {
		var id ID
		return strings.HasSuffix(name, "Id") && (fields[name] == nil || id.UnmarshalJSON(fields[name]) == nil && id == "")
	}
	replaced := slices.AppendSeq(slices.Clone(w.withheld), maps.Keys(known))
	maps.DeleteFunc(known, func(name string, value json.RawMessage) bool { return string(value) == "null" && unset(name) })
	maps.DeleteFunc(fields, func(name string, _ json.RawMessage) bool {
		return unset(name) || slices.ContainsFunc(replaced, func(other string) bool { return SameName(name, other) })
	})
	maps.Copy(fields, known)
	return json.Marshal(fields)
}

func (c collection[T]) PutRequest(d Draft[T], withheld ...string) Request {
	return Request{Method: http.MethodPut, Route: Route(c.Routes.ItemRoute, c.KeyOf(d.Before)), Body: whole[T]{d.After, d.data, withheld}}
}

// PutClearing sends a draft in which some references may have been cleared. How
// to clear one is not documented: it sends null, and then 0 if VSA refused that
// or kept any. Once that has happened to a kind, it tries 0 first.
func (c collection[T]) PutClearing(ctx context.Context, d Draft[T], references func(*T) []*Field[ID], build func(Draft[T]) Request) error {
	stillSet := func(stored *T) (found bool) {
		for i, reference := range references(&d.After) {
			found = found || reference.Value == "" && references(stored)[i].Value != ""
		}
		return found
	}
	send := func(asZero bool, stored *T) error {
		sent := d
		for i, reference := range references(&sent.After) {
			if asZero && reference.Value == "" && references(stored)[i].Value != "" {
				*reference = Set(ID("0"))
			}
		}
		_, err := c.Client.Write(ctx, build(sent))
		return err
	}
	preference := c.Client.clearsWithZero.of(c.Noun())
	zeroFirst := preference.Load()
	firstErr := send(zeroFirst, &d.Before)
	if !stillSet(&d.Before) || firstErr != nil && !Refused(firstErr) {
		return firstErr
	}
	stored, err := c.Get(ctx, c.KeyOf(d.Before))
	if err == nil {
		c.noteRead(lastRead[T]{row: stored})
	}
	if err != nil || !stillSet(&stored) {
		return cmp.Or(firstErr, err)
	}
	// If VSA refuses this form too, the caller's read-back names what it kept.
	if err = send(!zeroFirst, &stored); Refused(err) {
		return firstErr
	}
	preference.Store(!zeroFirst)
	return err
}
