package vsasim

import (
	"context"
	"crypto/tls"
	"io"
	"maps"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	apiPrefix    = "/api/v1.0"
	maxBodyBytes = 4 << 20

	contentTypeJSON = "application/json; charset=utf-8"
	contentTypeHTML = "text/html; charset=utf-8"
	contentTypeXML  = "application/xml; charset=utf-8"
)

// reply is a whole response, held back so that a fault can still replace it.
type reply struct {
	status      int
	contentType string
	header      http.Header
	body        []byte
	reset       bool
	// binary marks a file, which never gets a byte-order mark.
	binary bool
}

func connectionReset() reply { return reply{reset: true} }

// call is one request while it holds the server's lock.
type call struct {
	*Server
	encoder
	http    *http.Request
	request *Request
	now     time.Time
	session *session
	// switches and createLag are the server's, unless the call is another administrator's.
	switches  Switches
	createLag time.Duration
	// callerID is the user who signed in. Another administrator is none of the users.
	callerID string
	// params are the variable segments of the path, in order.
	params []string
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, controlPrefix) {
		s.control.ServeHTTP(w, r)
		return
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	path, _ := cutAPIPrefix(r.URL.Path)
	request := &Request{Method: r.Method, Path: path, RawQuery: r.URL.RawQuery, Header: r.Header, Body: string(body)}
	s.replyTo(r, request).send(w, r)
}

// replyTo carries on when the client has gone away, as a real server does.
func (s *Server) replyTo(r *http.Request, request *Request) (answer reply) {
	s.begin(request)
	defer func() { s.end(request, answer.status) }()

	s.sleep(time.Duration(s.latency.Load()))
	if faulty, struck := s.strike(Before, request); struck {
		return faulty
	}
	answer = s.handle(r, request)
	if faulty, struck := s.strike(After, request); struck {
		return faulty
	}
	return answer
}

func (s *Server) handle(r *http.Request, request *Request) reply {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := &call{
		Server: s, encoder: encoder{style: s.switches}, http: r, request: request, now: s.Now(),
		switches: s.switches, createLag: s.createLag, callerID: seededUserID,
	}
	c.catchUp()
	answer, err := c.dispatch()
	if err != nil {
		answer = c.failure(err)
	}
	if s.switches.ByteOrderMark && len(answer.body) > 0 && !answer.binary {
		answer.body = append([]byte("\uFEFF"), answer.body...)
	}
	return answer
}

func (s *Server) sleep(d time.Duration) {
	if d <= 0 {
		return
	}
	select {
	case <-time.After(d):
	case <-s.closed:
	}
}

func cutAPIPrefix(path string) (string, bool) {
	if len(path) > len(apiPrefix) && strings.EqualFold(path[:len(apiPrefix)+1], apiPrefix+"/") {
		return path[len(apiPrefix):], true
	}
	return path, false
}

func (answer reply) send(w http.ResponseWriter, r *http.Request) {
	if answer.reset {
		resetConnection(r)
		panic(http.ErrAbortHandler)
	}
	maps.Copy(w.Header(), answer.header)
	if len(answer.body) > 0 {
		w.Header().Set("Content-Type", answer.contentType)
		w.Header().Set("Content-Length", strconv.Itoa(len(answer.body)))
	}
	w.WriteHeader(answer.status)
	_, _ = w.Write(answer.body)
}

type connectionKey struct{}

func withConnection(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, connectionKey{}, conn.(*tls.Conn).NetConn())
}

// resetConnection closes the socket beneath TLS without lingering, so that the client sees a reset, not an orderly end.
func resetConnection(r *http.Request) {
	conn := r.Context().Value(connectionKey{}).(*net.TCPConn)
	_ = conn.SetLinger(0)
	_ = conn.Close()
}
