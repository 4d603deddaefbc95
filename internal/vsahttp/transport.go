package vsahttp

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// MaxReplyBytes bounds one reply. A full page of 100 rows is well under 1 MiB.
const MaxReplyBytes = 32 << 20

// Options say how to reach a server.
type Options struct {
	// CACertificate is PEM text that is trusted beside the system's roots.
	CACertificate      string
	InsecureSkipVerify bool
	// Timeout bounds one request, from dialling to the last byte of the reply.
	Timeout   time.Duration
	UserAgent string
}

// Transport sends requests. It reads each reply whole, within the
// size limit and without its byte-order mark, and it follows
// no redirect. A request that gets no reply fails with a *ConnectionError.
type Transport struct {
	network   *http.Transport
	timeout   time.Duration
	userAgent string
	// caCertificate is the PEM text that it was given, tidied.
	caCertificate string
	chain         *serverChain
}

// NewTransport returns a Transport that honours HTTPS_PROXY and NO_PROXY.
func NewTransport(options Options) (*Transport, error) {
	roots, err := trustedRoots(options.CACertificate)
	if err != nil {
		return nil, err
	}
	// VSA may be case-sensitive about header names, which HTTP/2 lower-cases.
	var protocols http.Protocols
	protocols.SetHTTP1(true)
	return &Transport{
		timeout:       options.Timeout,
		userAgent:     options.UserAgent,
		chain:         &serverChain{},
		caCertificate: string(tidyPEM(options.CACertificate)),
		network: &http.Transport{
			Protocols:              &protocols,
			Proxy:                  http.ProxyFromEnvironment,
			OnProxyConnectResponse: checkTunnel,
			DialContext:            (&net.Dialer{Timeout: 30 * time.Second}).DialContext,
			TLSHandshakeTimeout:    30 * time.Second,
			IdleConnTimeout:        30 * time.Second,
			MaxIdleConnsPerHost:    64,
			TLSClientConfig: &tls.Config{
				MinVersion:         tls.VersionTLS12,
				RootCAs:            roots,
				InsecureSkipVerify: options.InsecureSkipVerify, //nolint:gosec // The user asked for it by name.
			},
		},
	}, nil
}

// ForTokens returns a Transport for requests whose reply must not be missed.
// It never reuses a connection, which the server could be closing, and it
// waits at least as long as patience.
func (t *Transport) ForTokens(patience time.Duration) *Transport {
	network := t.network.Clone()
	network.DisableKeepAlives = true
	return &Transport{network: network, timeout: max(t.timeout, patience), userAgent: t.userAgent}
}

// Reply is an HTTP response, read whole.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
	// ByteOrderMark is set if one was taken off the body.
	ByteOrderMark bool
	certificates  []*x509.Certificate
}

// Send makes one request.
func (t *Transport) Send(request *http.Request) (Reply, error) {
	ctx := request.Context()
	if t.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, t.timeout)
		defer cancel()
	}
	var connected atomic.Bool
	outgoing := request.Clone(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(httptrace.GotConnInfo) { connected.Store(true) },
	}))
	outgoing.Header.Set("Accept", "application/json")
	if t.userAgent != "" {
		outgoing.Header.Set("User-Agent", t.userAgent)
	}

	response, err := t.network.RoundTrip(outgoing)
	if err != nil {
		return Reply{}, connectionError(request, connected.Load(), err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxReplyBytes+1))
	if err != nil {
		return Reply{}, connectionError(request, true, err)
	}
	if len(body) > MaxReplyBytes {
		return Reply{}, advice.Errorf("the reply from %s is larger than the limit of %d MiB", request.URL.Host, MaxReplyBytes>>20).
			Next("No VSA list comes near that size: check that url names the VSA server.")
	}
	text := withoutByteOrderMark(body)
	reply := Reply{Status: response.StatusCode, Header: response.Header, Body: text, ByteOrderMark: !bytes.Equal(text, body)}
	if response.TLS != nil {
		reply.certificates = response.TLS.PeerCertificates
	}
	return reply, nil
}

// withoutByteOrderMark drops a leading mark, and turns the UTF-16 that one announces into UTF-8.
func withoutByteOrderMark(text []byte) []byte {
	if len(text) == 0 || text[0] < 0xEF {
		return text
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), text)
	if err != nil {
		return text
	}
	return bytes.TrimPrefix(decoded, []byte("\uFEFF"))
}
