package vsahttp_test

import (
	"encoding/base64"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const (
	proxyLogin = "me:proxy-password"
	// Go never proxies localhost or a loopback address, but does proxy these, which also mean this machine.
	proxiedHost = "vsa.localhost"
	barredHost  = "barred.localhost"
)

// TestMain names the proxy, because Go reads those variables once in a process.
func TestMain(m *testing.M) {
	proxy := httptest.NewServer(http.HandlerFunc(tunnel))
	defer proxy.Close()
	for name, value := range map[string]string{"HTTPS_PROXY": "http://" + proxyLogin + "@" + proxy.Listener.Addr().String(), "NO_PROXY": "", "no_proxy": ""} {
		if err := os.Setenv(name, value); err != nil {
			log.Panic(err)
		}
	}
	m.Run()
}

// tunnel joins a CONNECT for proxiedHost to the same port on loopback.
func tunnel(w http.ResponseWriter, r *http.Request) {
	port, known := strings.CutPrefix(r.Host, proxiedHost+":")
	if !known || r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte(proxyLogin)) {
		w.WriteHeader(http.StatusProxyAuthRequired)
		return
	}
	server, err := new(net.Dialer).DialContext(r.Context(), "tcp", "127.0.0.1:"+port)
	if err != nil {
		w.WriteHeader(http.StatusBadGateway)
		return
	}
	defer func() { _ = server.Close() }()
	client, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	defer func() { _ = client.Close() }()
	_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
	go func() { _, _ = io.Copy(server, client) }()
	_, _ = io.Copy(client, server)
}

func TestRequestsGoThroughTheProxy(t *testing.T) {
	sim := authtest.Simulator(t)
	at := func(host string) string { return strings.Replace(sim.URL(), "127.0.0.1", host, 1) }
	anyCertificate := vsahttp.Options{InsecureSkipVerify: true}

	reply, err := echo(t, at(proxiedHost), anyCertificate)
	authtest.Must(t, err)
	authtest.Equal(t, "status", reply.Status, http.StatusOK)
	authtest.Equal(t, "the proxy's password at the server", sim.Requests()[0].Header.Get("Proxy-Authorization"), "")

	_, err = echo(t, at(proxiedHost), vsahttp.Options{CACertificate: sim.CACertificate()})
	wantFailure(t, err, traits{lasting: true}, "is not valid", "host name that the certificate names")

	_, err = echo(t, at(barredHost), anyCertificate)
	wantFailure(t, err, traits{lasting: true}, "the proxy answered HTTP 407", "HTTPS_PROXY")
	authtest.NoSecrets(t, err.Error(), []string{"proxy-password"})

	sim.Close()
	_, err = echo(t, at(proxiedHost), anyCertificate)
	wantFailure(t, err, traits{}, "the proxy answered HTTP 502")
}
