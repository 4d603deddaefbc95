package check

import (
	"cmp"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Reply is the shape of one way in which a route answered a write.
type Reply struct {
	Method string `json:"method"`
	Route  string `json:"route"`
	// Status is 0 for a connection that broke.
	Status int  `json:"http_status"`
	Failed bool `json:"failed,omitzero"`
	// Result is a JSON type, or "none".
	Result string            `json:"result"`
	Fields []rest.FieldShape `json:"fields,omitzero"`
}

// replyShapes gathers the distinct replies to writes.
type replyShapes struct {
	mu   sync.Mutex
	seen map[replyKey]Reply
}

type replyKey struct {
	route, method, result string
	status                int
	failed                bool
}

// routeWord is the form of a route's fixed segments. Every id has a digit, and every name that a rehearsal writes a hyphen.
var routeWord = regexp.MustCompile(`^[A-Za-z]*$`)

func (r *replyShapes) add(exchange rest.Exchange) {
	if exchange.Method == http.MethodGet {
		return
	}
	path, _, _ := strings.Cut(exchange.Route, "?")
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if !routeWord.MatchString(segment) {
			segments[i] = "{id}"
		}
	}
	reply := Reply{Method: exchange.Method, Route: strings.Join(segments, "/"), Status: exchange.Reply.Status, Failed: exchange.Err != nil}
	reply.Result, reply.Fields = exchange.Shape()

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.seen == nil {
		r.seen = map[replyKey]Reply{}
	}
	r.seen[replyKey{reply.Route, reply.Method, reply.Result, reply.Status, reply.Failed}] = reply
}

func (r *replyShapes) sorted() []Reply {
	return slices.SortedFunc(maps.Values(r.seen), func(a, b Reply) int {
		return cmp.Or(cmp.Compare(a.Route, b.Route), cmp.Compare(a.Method, b.Method), cmp.Compare(a.Status, b.Status), cmp.Compare(a.Result, b.Result))
	})
}
