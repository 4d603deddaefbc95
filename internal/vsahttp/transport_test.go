package vsahttp_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func echo(t *testing.T, address string, options vsahttp.Options) (vsahttp.Reply, error) {
	t.Helper()
	transport, err := vsahttp.NewTransport(options)
	authtest.Must(t, err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, vsahttp.Server(address).API("/echo"), nil)
	authtest.Must(t, err)
	return transport.Send(request)
}

// echoWith asks a new simulator, which answers as the fault says.
func echoWith(t *testing.T, fault vsasim.Fault) (vsahttp.Reply, error) {
	t.Helper()
	sim := authtest.Simulator(t)
	sim.Inject(fault)
	return echo(t, sim.URL(), vsahttp.Options{CACertificate: sim.CACertificate()})
}

// traits are what a ConnectionError tells those who decide on another try.
type traits struct{ sent, timeout, lasting bool }

func wantFailure(t *testing.T, err error, want traits, phrases ...string) {
	t.Helper()
	failure, ok := errors.AsType[*vsahttp.ConnectionError](err)
	if !ok {
		t.Fatalf("got %v, want a connection error", err)
	}
	authtest.Equal(t, "sent, timeout, lasting", traits{failure.Sent, failure.Timeout, failure.Lasting}, want)
	authtest.Mentions(t, err, phrases...)
}

func utf16LE(ascii string) string {
	return "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"
}

func TestACertificateIsReadHoweverItWasSaved(t *testing.T) {
	sim := authtest.Simulator(t)
	clean := sim.CACertificate()
	for name, text := range map[string]string{
		"clean":           clean,
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"byte-order mark": "\uFEFF" + clean,
		"UTF-16":          utf16LE(clean),
		"text before":     "Bag Attributes\n  friendlyName: CA\nsubject=" + clean,
		"indented":        "    " + strings.ReplaceAll(clean, "\n", "\n    "),
		"on one line":     strings.ReplaceAll(clean, "\n", " "),
		"escaped breaks":  strings.ReplaceAll(clean, "\n", `\n`),
		"in a bundle":     authtest.Simulator(t).CACertificate() + clean,
	} {
		t.Run(name, func(t *testing.T) {
			reply, err := echo(t, sim.URL(), vsahttp.Options{CACertificate: text})
			authtest.Must(t, err)
			authtest.Equal(t, "status", reply.Status, http.StatusOK)
		})
	}
	for text, cause := range map[string]string{
		"ca.pem":             "not a file name",
		clean[:len(clean)/2]: "no whole PEM certificate",
		"-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----": "certificate 1 in ca_certificate is damaged",
	} {
		_, err := vsahttp.NewTransport(vsahttp.Options{CACertificate: text})
		authtest.Mentions(t, err, cause)
	}
}

func TestAnUnknownCertificateStopsTheRequest(t *testing.T) {
	sim := authtest.Simulator(t)
	for _, trusted := range []string{"", authtest.Simulator(t).CACertificate()} {
		_, err := echo(t, sim.URL(), vsahttp.Options{CACertificate: trusted})
		wantFailure(t, err, traits{lasting: true}, "unknown authority", "ca_certificate")
	}
	authtest.Equal(t, "requests", len(sim.Requests()), 0)

	_, err := echo(t, sim.URL(), vsahttp.Options{InsecureSkipVerify: true})
	authtest.Must(t, err)
}

func TestAFailureSaysWhetherTheServerMayHaveSeenTheRequest(t *testing.T) {
	_, err := echoWith(t, vsasim.Fault{Drop: true})
	wantFailure(t, err, traits{sent: true}, "broke before a reply")

	plain := httptest.NewServer(http.NotFoundHandler())
	address := strings.Replace(plain.URL, "http:", "https:", 1)
	_, err = echo(t, address, vsahttp.Options{})
	wantFailure(t, err, traits{lasting: true}, "does not speak TLS")

	plain.Close()
	_, err = echo(t, address, vsahttp.Options{})
	wantFailure(t, err, traits{}, "cannot connect")
}

func TestASilentServerTimesOut(t *testing.T) {
	sim := authtest.Simulator(t)
	sim.Inject(vsasim.Fault{Hook: func() { <-t.Context().Done() }})
	// On a busy machine a short timeout can end in the handshake, so it grows until the request has arrived.
	var err error
	for timeout := 200 * time.Millisecond; len(sim.Requests()) == 0 && timeout < time.Minute; timeout *= 2 {
		_, err = echo(t, sim.URL(), vsahttp.Options{CACertificate: sim.CACertificate(), Timeout: timeout})
	}
	wantFailure(t, err, traits{sent: true, timeout: true}, "request_timeout")
}

func TestARedirectIsNeverFollowed(t *testing.T) {
	sim := authtest.Simulator(t)
	for _, status := range []int{301, 302, 303, 307, 308} {
		sim.ResetRequests()
		sim.Inject(vsasim.Fault{Times: 1, Status: status, Header: http.Header{"Location": {sim.URL() + "/sso?ticket=hunter2"}}})
		reply, err := echo(t, sim.URL(), vsahttp.Options{CACertificate: sim.CACertificate()})
		authtest.Must(t, err)
		authtest.Equal(t, "requests", len(sim.Requests()), 1)
		authtest.Mentions(t, reply.Foreign(), "never follow a redirect", "/sso")
		authtest.NoSecrets(t, reply.Foreign().Error(), []string{"hunter2"})
	}
}

func TestTheSizeLimitCountsUnpackedBytes(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(make([]byte, 1<<20))
	authtest.Must(t, errors.Join(err, packer.Close()))
	mebibytes := func(count int) (vsahttp.Reply, error) {
		return echoWith(t, vsasim.Fault{Status: 200, Body: strings.Repeat(packed.String(), count), Header: http.Header{"Content-Encoding": {"gzip"}}})
	}

	reply, err := mebibytes(2)
	authtest.Must(t, err)
	authtest.Equal(t, "size", len(reply.Body), 2<<20)
	_, err = mebibytes(vsahttp.MaxReplyBytes>>20 + 1)
	authtest.Mentions(t, err, "limit of 32 MiB")
}

func TestAReplyLosesItsByteOrderMark(t *testing.T) {
	const clean = `{"Result":1}`
	for _, body := range []string{clean, "\uFEFF" + clean, utf16LE(clean)} {
		reply, err := echoWith(t, vsasim.Fault{Status: 200, Body: body})
		authtest.Must(t, err)
		authtest.Equal(t, "body", string(reply.Body), clean)
	}
}
