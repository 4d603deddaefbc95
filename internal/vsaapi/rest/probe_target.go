package rest

import (
	"context"
	"encoding/json"
	"reflect"
)

// Probe is what a server showed of one kind of object.
type Probe struct {
	Name string
	// Optional marks a route that the client does without where it fails.
	Optional bool
	// Lacks names the kind of parent of which there was none to read through.
	Lacks string
	// Readings are of the list route, then of the by-id route if there was a row to ask for.
	Readings []Reading
	// Samples are the keys of a few rows.
	Samples []string
	// ThinRows means that an object showed more by id than in the list.
	ThinRows bool
}

// Reading is what one route gave. Only Err may hold anything of the server's data.
type Reading struct {
	// Route has {id} for each id.
	Route  string
	Rows   int
	Fields []FieldShape
	Err    error
}

// ProbeTarget is a route to probe, with its row type erased.
type ProbeTarget struct {
	noun, route, ItemRoute string
	row                    reflect.Type
	nameField              string
	rows                   func(context.Context) ([]json.RawMessage, error)
	// parse decodes a row as the client does, and returns its key if it has one.
	parse func(json.RawMessage) (string, error)
	// fetch is nil where there is no by-id route.
	fetch func(ctx context.Context, key string) (json.RawMessage, error)
}

func ProbeList[T any](all Collection[T]) ProbeTarget { return all.probeTarget() }

func (c collection[T]) probeTarget() ProbeTarget {
	target := ProbeTarget{noun: c.Routes.Noun, route: c.Routes.ListRoute, ItemRoute: c.Routes.ItemRoute, row: reflect.TypeFor[T](), nameField: c.NameField}
	target.rows = func(ctx context.Context) ([]json.RawMessage, error) {
		first, err := pager[json.RawMessage]{client: c.Client, route: c.Routes.ListRoute, size: pageSize,
			parse: func(row json.RawMessage) (json.RawMessage, string, error) { return row, "", nil }}.page(ctx, 0)
		return first.rows, c.listFailure(ctx, err)
	}
	target.parse = func(data json.RawMessage) (string, error) {
		_, key, err := c.parse(data)
		return key, err
	}
	if c.Routes.ItemRoute != "" {
		target.fetch = func(ctx context.Context, key string) (json.RawMessage, error) {
			_, data, err := c.fetch(ctx, key)
			return data, err
		}
	}
	return target
}

func ProbeObject[T any](c *Client, noun, route string) ProbeTarget {
	target := ProbeList(NewCollection(Routes[T]{Client: c, Noun: noun, ListRoute: route}))
	target.rows = func(ctx context.Context) ([]json.RawMessage, error) {
		data, err := GetOne[json.RawMessage](ctx, c, route)
		if err != nil {
			return nil, IgnoreNotFound(err)
		}
		return []json.RawMessage{data}, nil
	}
	return target
}
