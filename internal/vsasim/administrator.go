package vsasim

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// apiCall is a request to the REST API from another administrator.
type apiCall struct {
	Method, Path, Body string
}

// API sends one call to the REST API as another administrator, as a change in the console would be made, and returns
// the reply's JSON. A refusal is an error.
//
// The path is below /api/v1.0, and may have a query. In it, @name stands for the id of the object of that name, as in
// /system/scopes/@harborlight/orgs/@pinecrest. The call needs no token, meets no fault and is not logged. Of the
// switches it obeys only lower-case-names, so a test makes the same change whichever are on.
func (s *Server) API(method, path, body string) (json.RawMessage, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	method = strings.ToUpper(method)
	answer, err := s.administer(apiCall{method, path, body})
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", method, path, err)
	}
	return answer.body, nil
}

func (s *Server) administer(sent apiCall) (reply, error) {
	(&call{Server: s, switches: s.switches, now: s.Now()}).catchUp()
	path, _ := cutAPIPrefix("/" + strings.TrimPrefix(sent.Path, "/"))
	path, query, _ := strings.Cut(path, "?")
	path, err := s.withIDs(path)
	if err != nil {
		return reply{}, err
	}
	address, err := url.ParseRequestURI(apiPrefix + path + "?" + query)
	if err != nil {
		return reply{}, err
	}
	header := http.Header{"Content-Type": {contentTypeJSON}}
	c := &call{
		Server:   s,
		switches: Switches{LowerCaseNames: s.switches.LowerCaseNames},
		http:     &http.Request{Method: sent.Method, URL: address, Header: header, ProtoMajor: 1},
		request:  &Request{Method: sent.Method, Path: path, RawQuery: query, Header: header, Body: sent.Body},
		now:      s.Now(),
		session:  s.tokens.newSession(0),
	}
	route, known := c.findRoute(path)
	if !known {
		return reply{}, fmt.Errorf("the simulator has no such route below %s", apiPrefix)
	}
	return route.handle(c)
}

// withIDs replaces each @name in a path. The segment before it says what kind of object it names.
func (c *Console) withIDs(path string) (string, error) {
	finders := map[string]func(name string) (string, error){
		"orgs": c.Organizations.idOf, "machinegroups": c.MachineGroups.idOf, "departments": c.Departments.idOf,
		"staff": c.Staff.idOf, "roles": c.Roles.idOf, "scopes": c.Scopes.idOf, "users": c.Users.idOf,
		"agents": c.Agents.idOf, "agent": c.Agents.idOf, "packages": c.Packages.idOf,
		// The routes for custom field values and for procedures take an agent's id.
		"assets": c.Agents.idOf, "agentprocs": c.Agents.idOf,
	}
	segments := strings.Split(path, "/")
	for i := 1; i < len(segments); i++ {
		escaped, isName := strings.CutPrefix(segments[i], "@")
		if !isName {
			continue
		}
		find := finders[strings.ToLower(segments[i-1])]
		if i > 1 && strings.EqualFold(segments[i-2], "agentprocs") {
			find = c.Procedures.idOf
		}
		if find == nil {
			return "", fmt.Errorf("a name cannot stand for an id after %q: write the id, or %%40 for a plain @", segments[i-1])
		}
		name, err := url.PathUnescape(escaped)
		if err == nil {
			segments[i], err = find(name)
		}
		if err != nil {
			return "", err
		}
	}
	return strings.Join(segments, "/"), nil
}

func (t *Table[T]) idOf(name string) (string, error) {
	rows := keep(t.rows, func(row *T) bool { return strings.EqualFold(t.name(row), name) })
	switch len(rows) {
	case 0:
		return "", fmt.Errorf("no %s is named %q", strings.ToLower(t.noun), name)
	case 1:
		return *t.id(rows[0]), nil
	}
	return "", fmt.Errorf("more than one %s is named %q: write the id", strings.ToLower(t.noun), name)
}

func (s *Server) serveAPICall(w http.ResponseWriter, r *http.Request) {
	sent, err := argumentOf[apiCall](w, r)
	var answer []byte
	if err == nil {
		answer, err = s.API(sent.Method, sent.Path, sent.Body)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	reply{status: http.StatusOK, contentType: contentTypeJSON, body: answer}.send(w, r)
}
