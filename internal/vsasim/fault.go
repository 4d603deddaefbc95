package vsasim

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Moment says when a Fault strikes.
type Moment int

const (
	// Before strikes before the server looks at the request. If the fault ends the request, nothing changes.
	Before Moment = iota
	// After strikes once the server has done what was asked, before it replies.
	After
)

// Fault disturbs matching requests. Its effects come in the order Hook, Delay, Drop, Status; with neither of the last
// two the request goes on as usual. At each Moment, a request goes to the earliest injected fault that is ready for it.
type Fault struct {
	// Method is the HTTP method to match. Empty matches all.
	Method string
	// Path is a prefix of the path relative to /api/v1.0, in any case. A * stands for one segment, and a final $
	// for the end of the path.
	Path string
	// Query is a part of the query, as it is sent. Empty matches all.
	Query string
	// Skip lets this many matching requests pass first.
	Skip int
	// Times is how many requests to strike. Zero means all of them, until ClearFaults.
	Times int
	When  Moment

	// Hook runs with no lock held, so it may block or call the Server.
	Hook  func() `json:"-"`
	Delay time.Duration
	// Drop resets the connection without a reply. Go's client repeats a dropped GET on a reused connection by itself.
	Drop bool
	// Status, with the fields below, is sent in place of the server's reply.
	Status int
	Body   string
	// ContentType is JSON unless set.
	ContentType string
	Header      http.Header
}

type armedFault struct {
	Fault
	matcher
	seen int
}

// Inject arms a fault.
func (s *Server) Inject(fault Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults = append(s.faults, &armedFault{Fault: fault, matcher: newMatcher(fault.Method, fault.Path)})
}

// Deny answers matching requests as VSA does when the caller's role lacks a right. See [Fault.Path] for matching.
func (s *Server) Deny(method, pathPrefix string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.denied = append(s.denied, newMatcher(method, pathPrefix))
}

// ClearFaults undoes every Inject and Deny.
func (s *Server) ClearFaults() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults, s.denied = nil, nil
}

func (s *Server) isDenied(request *Request) bool {
	return slices.ContainsFunc(s.denied, func(m matcher) bool { return m.matches(request) })
}

// strike runs the fault that is due, if any, and reports whether its reply replaces the server's.
func (s *Server) strike(moment Moment, request *Request) (reply, bool) {
	fault, due := s.dueFault(moment, request)
	if !due {
		return reply{}, false
	}
	if fault.Hook != nil {
		fault.Hook()
	}
	s.sleep(fault.Delay)
	if fault.Drop {
		return connectionReset(), true
	}
	return reply{
		status:      fault.Status,
		contentType: cmp.Or(fault.ContentType, contentTypeJSON),
		header:      fault.Header,
		body:        []byte(fault.Body),
	}, fault.Status != 0
}

func (s *Server) dueFault(moment Moment, request *Request) (Fault, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, fault := range s.faults {
		if fault.When != moment || !fault.matches(request) || !strings.Contains(request.RawQuery, fault.Query) {
			continue
		}
		fault.seen++
		if fault.seen > fault.Skip && (fault.Times == 0 || fault.seen <= fault.Skip+fault.Times) {
			return fault.Fault, true
		}
	}
	return Fault{}, false
}
