// Package vsasim is a stateful simulator of the Kaseya VSA 9 REST API, served over TLS on loopback.
//
// It follows what Kaseya's documentation and public clients record about the real server. Where they are silent it
// gives the plainest answer, and a field of [Switches] gives the other one.
package vsasim

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// The seeded OAuth client and administrator.
const (
	ClientID            = "173021324525131"
	ClientSecret        = "simulated-client-secret-5f1c9a7e"
	RedirectURI         = "https://localhost:1002/"
	Username            = "terraform"
	Password            = "simulated-password-83b2d6"
	PersonalAccessToken = "6d1f0c52-7b3e-4a89-9c47-e2a5b8d03f16" //nolint:gosec // It opens only the simulator.
)

// Options configure a Server. The zero value is the plainest and fastest one, on a free port.
type Options struct {
	// Addr is the loopback host and port to listen on. The default is 127.0.0.1:0.
	Addr string
	// RedirectURI is the one registered for the OAuth client. The default is the constant of that name.
	RedirectURI string
	// Switches choose between the possible answers to open questions.
	Switches Switches
	// Latency is added to every request.
	Latency time.Duration
	// CreateLag is how long an organization or machine group made through the API stays out of sight.
	CreateLag time.Duration
	// CheckInDelay is how long after the stand-in installer has run its agent checks in.
	CheckInDelay time.Duration
}

// Server is a running simulator. Its methods are safe for concurrent use.
type Server struct {
	*Console
	*clock
	*requestLog

	url          string
	redirectURI  string
	createLag    time.Duration
	checkInDelay time.Duration
	latency      atomic.Int64
	certificate  *certificate
	routes       []route
	control      http.Handler
	http         *http.Server
	client       *http.Client
	closed       chan struct{}
	closeOnce    sync.Once

	// Console.mu guards the fields below too, so that each request is one atomic step.
	switches Switches
	tokens   *tokens
	faults   []*armedFault
	denied   []matcher
}

// Start seeds a simulator and serves it until Close.
func Start(options Options) (*Server, error) {
	listener, err := listenOnLoopback(cmp.Or(options.Addr, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	certificate, err := newCertificate(listener.Addr().(*net.TCPAddr).IP)
	if err != nil {
		_ = listener.Close()
		return nil, fmt.Errorf("making the simulator's certificate: %w", err)
	}

	clock := &clock{}
	s := &Server{
		Console:      newConsole(),
		clock:        clock,
		requestLog:   &requestLog{},
		url:          "https://" + listener.Addr().String(),
		redirectURI:  cmp.Or(options.RedirectURI, RedirectURI),
		createLag:    options.CreateLag,
		checkInDelay: options.CheckInDelay,
		certificate:  certificate,
		client:       clientTrusting(certificate.roots),
		closed:       make(chan struct{}),
		switches:     options.Switches,
		tokens:       newTokens(clock),
	}
	s.SetLatency(options.Latency)
	s.seed()
	s.nameBuiltIns(options.Switches.Hosted)
	s.routes = s.apiRoutes()
	s.control = s.controlRoutes()
	s.http = &http.Server{
		Handler:           http.HandlerFunc(s.serve),
		ReadHeaderTimeout: time.Minute,
		ConnContext:       withConnection,
		ErrorLog:          silentLog(),
	}
	go func() { _ = s.http.Serve(tls.NewListener(listener, &tls.Config{GetConfigForClient: s.tlsConfig})) }()
	return s, nil
}

// silentLog discards net/http's complaints: clients that distrust the certificate or are killed are routine here.
func silentLog() *log.Logger {
	return slog.NewLogLogger(slog.DiscardHandler, slog.LevelError)
}

func listenOnLoopback(addr string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(addr)
	if err != nil {
		return nil, fmt.Errorf("reading the address to listen on: %w", err)
	}
	if !isLoopback(host) {
		return nil, fmt.Errorf("%q is not a loopback address: the simulator's credentials are public", addr)
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	return new(net.ListenConfig).Listen(context.Background(), "tcp", net.JoinHostPort(host, port))
}

func isLoopback(host string) bool {
	return host == "localhost" || net.ParseIP(host).IsLoopback()
}

func (s *Server) tlsConfig(*tls.ClientHelloInfo) (*tls.Config, error) {
	protocols := []string{"http/1.1"}
	if s.Switches().HTTP2LosesHeaders {
		protocols = []string{"h2", "http/1.1"}
	}
	return &tls.Config{
		Certificates: []tls.Certificate{s.certificate.leaf},
		MinVersion:   tls.VersionTLS12,
		NextProtos:   protocols,
	}, nil
}

// Close stops the server and breaks its open connections. It may be called more than once.
func (s *Server) Close() {
	s.closeOnce.Do(func() {
		_ = s.http.Close()
		close(s.closed)
		s.client.CloseIdleConnections()
	})
}

// URL is the server's address, such as https://127.0.0.1:8443.
func (s *Server) URL() string { return s.url }

// CACertificate is the PEM text of the authority that signed this server's certificate, and no other's.
func (s *Server) CACertificate() string { return s.certificate.authorityPEM }

// Client speaks HTTP/1.1, trusts the server and follows no redirect.
func (s *Server) Client() *http.Client { return s.client }

// Env lists, as NAME=value, the variables that point the provider at this server.
func (s *Server) Env() []string {
	return []string{
		"VSA_URL=" + s.url,
		"VSA_CLIENT_ID=" + ClientID,
		"VSA_CLIENT_SECRET=" + ClientSecret,
		"VSA_REDIRECT_URI=" + s.redirectURI,
		"VSA_CA_CERTIFICATE=" + s.CACertificate(),
	}
}

// SetLatency changes the time added to every later request.
func (s *Server) SetLatency(latency time.Duration) { s.latency.Store(int64(latency)) }

// Switches are those in force.
func (s *Server) Switches() Switches {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.switches
}

// SetSwitches replaces the switches for every later request.
func (s *Server) SetSwitches(switches Switches) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if switches.Hosted != s.switches.Hosted {
		s.nameBuiltIns(switches.Hosted)
	}
	s.switches = switches
}
