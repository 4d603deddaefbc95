package testbuckets

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
)

// EveryHost serves a handler over TLS on loopback, and returns a transport that
// takes the requests for any host there. A client can then use a cloud's real
// addresses, and none of its requests leaves the machine.
func EveryHost(t testing.TB, handler http.Handler) *http.Transport {
	front := httptest.NewTLSServer(handler)
	transport := front.Client().Transport.(*http.Transport).Clone()
	transport.TLSClientConfig.ServerName = front.Certificate().DNSNames[0]
	transport.DialContext = func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, front.Listener.Addr().String())
	}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		front.Close()
	})
	return transport
}
