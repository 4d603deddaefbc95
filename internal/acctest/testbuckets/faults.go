package testbuckets

import (
	"fmt"
	"net/http"
	"net/http/httptest"
)

// Refuse answers as S3 and Azure do when they turn a request down. Google's SDK goes by the status.
func Refuse(w http.ResponseWriter, status int, code, message string) {
	w.Header().Set("Content-Type", "application/xml")
	w.Header().Set("X-Ms-Error-Code", code)
	w.WriteHeader(status)
	_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>%s</Message></Error>", code, message)
}

// IgnoreConditions is an Interceptor that makes every write replace what is there, as some S3 look-alikes do.
func IgnoreConditions(w http.ResponseWriter, r *http.Request, service http.Handler) {
	r.Header.Del("If-None-Match")
	if query := r.URL.Query(); query.Has("ifGenerationMatch") {
		query.Del("ifGenerationMatch")
		r.URL.RawQuery = query.Encode()
	}
	service.ServeHTTP(w, r)
}

// LoseReply is an Interceptor that lets the service do the work, then breaks the connection.
func LoseReply(_ http.ResponseWriter, r *http.Request, service http.Handler) {
	service.ServeHTTP(httptest.NewRecorder(), r)
	panic(http.ErrAbortHandler)
}
