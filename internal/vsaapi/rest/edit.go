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
	data   json.RawMessage
	change Change[T]
}

// Edit reads an object and, if change alters it, hands the draft to send, whose requests must be AfterReading.
// Both may be called again, for a new read.
func (c collection[T]) Edit(ctx context.Context, key string, change Change[T], send func(Draft[T]) error) error {
	defer c.Lock(key)()
	return c.Client.Reattempt(ctx, func() error {
		d, err := c.draft(ctx, key, change)
		if err != nil || sameJSON(d.Before, d.After) {
			return err
		}
		defer c.NamesChanged()
		return send(d)
	})
}

func (c collection[T]) draft(ctx context.Context, key string, change Change[T]) (d Draft[T], err error) {
	c.Client.lastReads.Delete(readKey(key))
	if d.Before, d.data, err = c.fetch(ctx, key); err != nil {
		return d, err
	}
	if d.After, err = decode[T](d.data); err == nil {
		d.change = change
		change(&d.After)
	}
	return d, err
}

// Redraft makes a draft's change to a new read of its object. If no write follows, that read serves as the read-back.
func (c collection[T]) Redraft(ctx context.Context, d Draft[T]) (Draft[T], error) {
	d, err := c.draft(ctx, c.KeyOf(d.Before), d.change)
	if err == nil {
		c.noteRead(lastRead[T]{row: d.Before})
	}
	return d, err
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
	return Request{Method: http.MethodPut, Route: Route(c.Routes.ItemRoute, c.KeyOf(d.Before)), Body: whole[T]{d.After, d.data, withheld}, Resend: AfterReading}
}

// PutClearing sends a draft in which some references may have been cleared. How
// to clear one is not documented: it sends null, and then 0 if VSA refused that
// or kept any. Once that has happened to a kind, it tries 0 first.
func (c collection[T]) PutClearing(ctx context.Context, d Draft[T], references func(*T) []*Field[ID], build func(Draft[T]) (Request, error)) error {
	cleared := func(d *Draft[T]) (found []*Field[ID]) {
		for i, reference := range references(&d.After) {
			if reference.Value == "" && references(&d.Before)[i].Value != "" {
				found = append(found, reference)
			}
		}
		return found
	}
	send := func(d Draft[T], asZero bool) error {
		for _, reference := range cleared(&d) {
			if asZero {
				*reference = Set(ID("0"))
			}
		}
		r, err := build(d)
		if err == nil {
			_, err = c.Client.Write(ctx, r)
		}
		return err
	}
	preference := c.Client.clearsWithZero.of(c.Noun())
	zeroFirst := preference.Load()
	firstErr := send(d, zeroFirst)
	if len(cleared(&d)) == 0 || firstErr != nil && !Refused(firstErr) {
		return firstErr
	}
	d, err := c.Redraft(ctx, d)
	if err != nil || len(cleared(&d)) == 0 {
		return cmp.Or(firstErr, err)
	}
	// If VSA refuses this form too, the caller's read-back names what it kept.
	if err = send(d, !zeroFirst); Refused(err) {
		return firstErr
	}
	if err == nil {
		preference.Store(!zeroFirst)
	}
	return err
}
