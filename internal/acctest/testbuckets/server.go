// Package testbuckets runs object storage on loopback for tests. S3 is here;
// Google's and Azure's are in subpackages, which link their SDKs.
package testbuckets

import (
	"crypto/rand"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Service is one kind of storage, as a Server needs to know it.
type Service struct {
	Handler http.Handler
	// Env lists, as NAME=value, what makes the cloud's SDK sign in to this service and look nowhere else.
	Env []string
	// StoreURL returns the token_store URL of a bucket.
	StoreURL     func(bucket string) string
	CreateBucket func(name string) error
	// Stop may be nil.
	Stop func()
}

// Server serves a Service, and lets tests come between it and its clients.
type Server struct {
	service Service
	front   *httptest.Server
	buckets sync.Map
}

// Serve listens on a free loopback port, and serves what start makes for that host and port.
func Serve(start func(address string) (Service, error)) (*Server, error) {
	server := &Server{}
	server.front = httptest.NewUnstartedServer(server)
	service, err := start(server.front.Listener.Addr().String())
	if err != nil {
		server.front.Close()
		return nil, err
	}
	server.service = service
	server.front.Start()
	return server, nil
}

// Env lists the variables that a client needs, as NAME=value.
func (s *Server) Env() []string { return s.service.Env }

// Close stops the server.
func (s *Server) Close() {
	s.front.CloseClientConnections()
	s.front.Close()
	if s.service.Stop != nil {
		s.service.Stop()
	}
}

// Interceptor handles a request in the service's place. It may pass it on.
type Interceptor func(w http.ResponseWriter, r *http.Request, service http.Handler)

// Bucket is one test's own bucket.
type Bucket struct {
	Name string
	// URL is a value for token_store.
	URL string
	// Env lists the variables that a client needs, as NAME=value.
	Env []string

	interceptor atomic.Pointer[Interceptor]
}

// NewBucket makes an empty bucket.
func (s *Server) NewBucket(t testing.TB) *Bucket {
	t.Helper()
	return s.NewBucketNamed(t, newName())
}

// NewBucketNamed makes an empty bucket for a configuration that names one.
func (s *Server) NewBucketNamed(t testing.TB, name string) *Bucket {
	t.Helper()
	if err := s.service.CreateBucket(name); err != nil {
		t.Fatalf("creating a bucket: %v", err)
	}
	bucket := &Bucket{Name: name, URL: s.service.StoreURL(name), Env: s.service.Env}
	s.buckets.Store(name, bucket)
	return bucket
}

// MissingBucketURL returns a token_store URL whose bucket does not exist.
func (s *Server) MissingBucketURL() string { return s.service.StoreURL(newName()) }

func newName() string { return "bucket-" + strings.ToLower(rand.Text()) }

// Intercept sends the bucket's later requests to interceptor, or, given nil, straight to the service again.
func (b *Bucket) Intercept(interceptor Interceptor) { b.interceptor.Store(&interceptor) }

// Setenv gives this process the bucket's variables until the test ends.
func (b *Bucket) Setenv(t testing.TB) {
	t.Helper()
	for _, variable := range b.Env {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
}

// Export gives this process the variables for good, for tests that run in parallel and so cannot use Setenv.
func Export(env []string) error {
	for _, variable := range env {
		name, value, _ := strings.Cut(variable, "=")
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

// ServeHTTP lets a test put a front of its own before the server, for TLS or for signing in.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for segment := range strings.SplitSeq(r.URL.Path, "/") {
		if bucket, ok := s.buckets.Load(segment); ok {
			if interceptor := bucket.(*Bucket).interceptor.Load(); interceptor != nil && *interceptor != nil {
				(*interceptor)(w, r, s.service.Handler)
				return
			}
		}
	}
	s.service.Handler.ServeHTTP(w, r)
}
