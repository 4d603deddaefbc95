package vsasim

import (
	"net/http"
	"net/url"
	"strings"
)

type handler func(*call) (reply, error)

// route is a method and a path below /api/v1.0, in which {id} takes digits, {bool} true or false, and {name} anything.
type route struct {
	method   string
	segments []string
	handle   handler
	// public routes need no bearer token.
	public bool
}

func on(pattern string, handle handler) route {
	method, path, _ := strings.Cut(pattern, " /")
	return route{method: method, segments: strings.Split(path, "/"), handle: handle}
}

func public(pattern string, handle handler) route {
	r := on(pattern, handle)
	r.public = true
	return r
}

func (r route) match(method string, segments []string) (params []string, ok bool) {
	if method != r.method || len(segments) != len(r.segments) {
		return nil, false
	}
	for i, segment := range segments {
		switch r.segments[i] {
		case "{id}":
			ok = isDigits(segment)
		case "{bool}":
			ok = strings.EqualFold(segment, "true") || strings.EqualFold(segment, "false")
		case "{name}":
			ok = segment != ""
		default:
			if !strings.EqualFold(segment, r.segments[i]) {
				return nil, false
			}
			continue
		}
		if !ok {
			return nil, false
		}
		params = append(params, segment)
	}
	return params, true
}

func (c *call) dispatch() (reply, error) {
	if strings.EqualFold(c.http.URL.Path, consentPath) {
		return c.consentPage()
	}
	if c.switches.StrictPathCharacters && strings.ContainsAny(c.http.URL.Path, "<>*%&:?") {
		return page(http.StatusBadRequest, "A potentially dangerous Request.Path value was detected"), nil
	}
	if answer, isDownload := c.download(); isDownload {
		return answer, nil
	}
	path, inAPI := cutAPIPrefix(c.http.URL.EscapedPath())
	if !inAPI {
		return page(http.StatusNotFound, "Not Found"), nil
	}
	if strings.Contains(c.request.RawQuery, "?") {
		return reply{}, badRequest("The URL has a second question mark.")
	}
	route, known := c.findRoute(path)
	if open := route.public || c.switches.EnvironmentNeedsNoSignIn && strings.EqualFold(path, "/environment"); !open {
		if err := c.authenticate(); err != nil {
			return reply{}, err
		}
	}
	// VSA answers a route that it does not have as it answers a missing right.
	if !known || c.isDenied(c.request) {
		return reply{}, errAccessDenied
	}
	return route.handle(c)
}

// findRoute splits before it decodes, so that an encoded slash stays inside its segment.
func (c *call) findRoute(escapedPath string) (route, bool) {
	segments := strings.Split(strings.Trim(escapedPath, "/"), "/")
	for i, segment := range segments {
		segments[i], _ = url.PathUnescape(segment) // URL.EscapedPath is always well formed.
	}
	for _, route := range c.routes {
		if params, ok := route.match(c.request.Method, segments); ok {
			c.params = params
			return route, true
		}
	}
	return route{}, false
}

// with finds the object that the path's first variable names, and hands it on.
func with[T any](table *Table[T], handle func(*call, *T) (reply, error)) handler {
	return func(c *call) (reply, error) {
		row, err := table.lookup(c.params[0], c.now)
		if err != nil {
			return reply{}, err
		}
		return handle(c, row)
	}
}

// withBoth does the same for the path's first two variables.
func withBoth[A, B any](first *Table[A], second *Table[B], handle func(*call, *A, *B) (reply, error)) handler {
	return with(first, func(c *call, a *A) (reply, error) {
		b, err := second.lookup(c.params[1], c.now)
		if err != nil {
			return reply{}, err
		}
		return handle(c, a, b)
	})
}

func read[T any](table *Table[T], shape columns[T]) handler {
	return with(table, func(c *call, row *T) (reply, error) { return single(c, shape, row), nil })
}

func list[T any](table *Table[T], shape columns[T]) handler {
	return func(c *call) (reply, error) { return listing(c, shape, table.visible(c.now)) }
}

// listUnder lists the rows that belong to the object that the path names.
func listUnder[P, T any](parents *Table[P], table *Table[T], shape columns[T], parentID func(*T) string) handler {
	return with(parents, func(c *call, _ *P) (reply, error) {
		return listing(c, shape, keep(table.visible(c.now), func(row *T) bool { return parentID(row) == c.params[0] }))
	})
}

// remove deletes an object that nothing can hold back.
func remove[T any](table *Table[T]) handler {
	return with(table, func(_ *call, row *T) (reply, error) {
		table.remove(row)
		return noContent(), nil
	})
}
