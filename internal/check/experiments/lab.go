package experiments

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Lab is a server to experiment on, and the objects that experiments share.
type Lab struct {
	*config.Connection
	Run rehearsal.Run
	rehearsal.Borrowed
	// Spare is nil unless the user has made logins for the experiments to ruin.
	Spare *SpareLogins
	// Troubled is set once an experiment has failed in a way that it did not foresee.
	Troubled bool

	organization, role, scope, macPackage once[rest.ID]
	department                            once[created]
	group                                 once[vsaapi.MachineGroup]
	user                                  once[throwawayUser]
	blocksUsers                           once[bool]
	tokenRefusal                          once[vsahttp.Reply]
	renewal                               once[tokens]
	agents                                once[[]rest.ID]
}

// once holds what is made on first use. A failure is kept too, since a second create could leave two objects.
type once[T any] struct {
	done  bool
	value T
	err   error
}

func (o *once[T]) get(build func() (T, error)) (T, error) {
	if !o.done {
		o.value, o.err = build()
		o.done = true
	}
	return o.value, o.err
}

// lastExchange runs a call of the client's, and returns the last exchange that it made with that method.
func lastExchange(ctx context.Context, method string, call func(context.Context) error) (last rest.Exchange, err error) {
	var mu sync.Mutex
	err = call(rest.Observe(ctx, func(exchange rest.Exchange) {
		mu.Lock()
		defer mu.Unlock()
		if exchange.Method == method {
			last = exchange
		}
	}))
	return last, err
}

func (l *Lab) get(ctx context.Context, route string) (rest.Exchange, error) {
	return lastExchange(ctx, http.MethodGet, func(ctx context.Context) error {
		_, err := l.Client.Write(ctx, rest.Request{Method: http.MethodGet, Route: route})
		return err
	})
}

// row is an object as the server wrote it.
type row map[string]json.RawMessage

// rowsIn takes a result that is one object or an array of them.
func rowsIn(exchange rest.Exchange) (rows []row) {
	var one row
	if json.Unmarshal(exchange.Data, &rows) != nil && json.Unmarshal(exchange.Data, &one) == nil {
		return []row{one}
	}
	return rows
}

func (l *Lab) rows(ctx context.Context, route string) ([]row, error) {
	exchange, err := l.get(ctx, route)
	return rowsIn(exchange), err
}

func (l *Lab) row(ctx context.Context, route string) (row, error) {
	rows, err := l.rows(ctx, route)
	if err == nil && len(rows) == 0 {
		err = errors.New("VSA's reply holds no object")
	}
	if err != nil {
		return nil, err
	}
	return rows[0], nil
}

// raw returns a field's JSON, or "" if the row lacks it.
func (r row) raw(name string) string {
	for key, value := range r {
		if strings.EqualFold(key, name) {
			return string(value)
		}
	}
	return ""
}

func (r row) text(name string) (text rest.Text) {
	_ = text.UnmarshalJSON([]byte(r.raw(name))) // What is no text counts as empty.
	return text
}

// needs returns an error unless the row has a field to judge by.
func (r row) needs(name string) error {
	if r != nil && r.raw(name) == "" {
		return unanswerable("replies lack " + name)
	}
	return nil
}

// refused reports whether VSA turns a request down for its content. It asks
// twice, so that a passing fault on the server is not taken for a habit.
func refused(send func() error) (bool, error) {
	return twice(send, rest.Refused)
}

func twice(send func() error, failsSo func(error) bool) (bool, error) {
	for range 2 {
		if err := send(); !failsSo(err) {
			return false, err
		}
	}
	return true, nil
}

// refusedUnlike reports whether VSA refuses one request and accepts a control that differs only in the point at issue.
func refusedUnlike(send, control func() error) (bool, error) {
	if refuses, err := refused(send); !refuses {
		return false, err
	}
	return true, control()
}

// failsWith tells a reply in VSA's own envelope from every other failure.
func failsWith(err error) (*rest.Error, bool) {
	answer, ok := errors.AsType[*rest.Error](err)
	return answer, ok && answer.Status < http.StatusInternalServerError && answer.Status != http.StatusTooManyRequests
}

// stillAnswers fails if VSA itself is out of reach, since a proxy's page can look like a missing route or link.
func (l *Lab) stillAnswers(ctx context.Context) error {
	_, err := l.get(ctx, currentUserRoute)
	if _, byVSA := failsWith(err); byVSA {
		return nil
	}
	return err
}

// sampleAgents returns the agent that the user named, if any, and a few others to read.
func (l *Lab) sampleAgents(ctx context.Context) ([]rest.ID, error) {
	return l.agents.get(func() (ids []rest.ID, err error) {
		if l.Agent != "" {
			ids = append(ids, l.Agent)
		}
		rows, err := l.rows(ctx, l.Client.Agents().ListRoute()+"?$top=10")
		for _, agent := range rows {
			if id := rest.ID(agent.text("AgentId")); id.Valid() && !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
		return ids, err
	})
}

// Summary tells the user what the experiments create.
const Summary = "two organizations, a machine group, a department, a package, two roles, a scope and two users"
