package vsahttp

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// ConnectionError is a request that got no reply.
type ConnectionError struct {
	// Sent is false only when the server cannot have seen the request.
	Sent bool
	// Timeout tells a server that stayed silent from one that hung up.
	Timeout bool
	// Lasting marks a fault that trying again cannot cure.
	Lasting bool
	err     error
}

func (e *ConnectionError) Error() string { return e.err.Error() }

func (e *ConnectionError) Unwrap() error { return e.err }

// proxyRefusal is the status with which a proxy declined to open a tunnel.
type proxyRefusal int

func (p proxyRefusal) Error() string {
	return fmt.Sprintf("the proxy answered HTTP %d %s", int(p), http.StatusText(int(p)))
}

// checkTunnel keeps the status, which net/http would reduce to its bare text.
func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
	if response.StatusCode != http.StatusOK {
		return proxyRefusal(response.StatusCode)
	}
	return nil
}

func connectionError(request *http.Request, sent bool, err error) *ConnectionError {
	host := request.URL.Host
	failure := &ConnectionError{Sent: sent, Lasting: true}
	_, unknownAuthority := errors.AsType[x509.UnknownAuthorityError](err)
	_, noAuthorities := errors.AsType[x509.SystemRootsError](err) // As in a container with no CA bundle.
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	lookup, lookupFailed := errors.AsType[*net.DNSError](err)
	refusal, refusedByProxy := errors.AsType[proxyRefusal](err)
	switch {
	case request.Context().Err() != nil:
		failure.err = fmt.Errorf("the request to %s was stopped: %w", host, request.Context().Err())
	case refusedByProxy:
		failure.Lasting = !Reply{Status: int(refusal)}.Transient()
		failure.err = advice.Errorf("cannot connect to %s: %w", host, err).
			Next("Check the address, user name and password in HTTPS_PROXY, or name the server in NO_PROXY.")
	case unknownAuthority || noAuthorities:
		failure.err = advice.Errorf("the TLS certificate of %s is signed by an unknown authority", host).
			Next("Set ca_certificate (or VSA_CA_CERTIFICATE) to the PEM text of the CA that issued it.")
	case badCertificate:
		failure.err = advice.Errorf("the TLS certificate of %s is not valid: %w", host, err).
			Next("Use the host name that the certificate names, renew it if it has expired, or give its CA in ca_certificate.")
	case notTLS:
		failure.err = advice.Errorf("%s does not speak TLS", host).Next("Set url to the server's HTTPS address and port.")
	case lookupFailed && lookup.IsNotFound:
		failure.err = advice.Errorf("the host name %s is not known to DNS", lookup.Name).Next("Check url and HTTPS_PROXY for a typing mistake.")
	case sent && errors.Is(err, context.DeadlineExceeded):
		failure.Lasting, failure.Timeout = false, true
		failure.err = advice.Errorf("%s did not answer in time", host).Next("Try again, or raise request_timeout.")
	case sent:
		failure.Lasting = false
		failure.err = advice.Errorf("the connection to %s broke before a reply came: %w", host, err).Next("Try again.")
	default:
		failure.Lasting = false
		failure.err = advice.Errorf("cannot connect to %s: %w", host, err).
			Next("Check url, that the server is up, and that this machine may reach it (HTTPS_PROXY is honoured). A server that admits only some addresses needs this one allowed.")
	}
	return failure
}

// Transient reports whether the status asks for a later try.
func (r Reply) Transient() bool {
	return r.Status == http.StatusTooManyRequests || r.Status == http.StatusServiceUnavailable || r.Gateway()
}

// Gateway reports whether a proxy gave up on the server, which may have done the work all the same.
func (r Reply) Gateway() bool {
	return r.Status == http.StatusBadGateway || r.Status == http.StatusGatewayTimeout
}

var pageTitle = regexp.MustCompile(`(?is)<title[^>]*>(.*?)</title>`)

// Foreign explains a reply that VSA's API did not write: a redirect, a proxy's
// page, or another product's answer.
func (r Reply) Foreign(secrets ...string) error {
	if r.Status/100 == 3 {
		target := "another address"
		if location, err := url.Parse(r.Header.Get("Location")); err == nil && location.Host+location.Path != "" {
			target = Quote(location.Host+location.Path, secrets...)
		}
		return advice.Errorf("the server redirects (HTTP %d) to %s, and credentials never follow a redirect", r.Status, target).
			Next("Set url to the address of the VSA 9 server itself, and let %s pass any sign-in gateway in front of it.", APIPrefix)
	}
	body := "something that is not VSA's JSON"
	switch trimmed := bytes.TrimSpace(r.Body); {
	case len(trimmed) == 0:
		body = "no body"
	case pageTitle.Match(trimmed):
		body = "an HTML page titled " + Quote(html.UnescapeString(string(pageTitle.FindSubmatch(trimmed)[1])), secrets...)
	case trimmed[0] == '<':
		body = "an HTML or XML page"
	}
	cause := advice.Errorf("the server answered HTTP %d with %s", r.Status, body)
	if r.Transient() || r.Status >= http.StatusInternalServerError {
		return cause.Next("VSA, or a proxy in front of it, is busy or down for maintenance. Try again later.")
	}
	if r.Status == http.StatusForbidden {
		return cause.Next("A proxy, IIS's rewrite rules or VSA's edge service may admit only some addresses and URLs: have this machine's address allowed for %s. "+
			"Or url names a server that is not VSA 9.", APIPrefix)
	}
	return cause.Next("That is a proxy, a maintenance page, or a server that is not VSA 9 (VSA 10 has another API). "+
		"Check that url names a VSA 9 server and that %s reaches it.", APIPrefix)
}

// Quote makes a server's text safe to show: one short line, with the secrets
// that the request carried taken out in case the server echoes them.
func Quote(text string, secrets ...string) string {
	const longest = 300
	for _, secret := range secrets {
		if secret != "" {
			text = hide(text, secret)
		}
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	line := []rune(strings.Join(words, " "))
	if len(line) > longest {
		line = append(line[:longest], '…')
	}
	return `"` + string(line) + `"`
}

// hide takes out a secret in each form in which a URL, a JSON body or a page would carry it.
func hide(text, secret string) string {
	inJSON, _ := json.Marshal(secret) // A string always encodes.
	var pairs []string
	for _, form := range []string{
		string(inJSON[1 : len(inJSON)-1]), strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(secret),
		url.QueryEscape(secret), url.PathEscape(secret), html.EscapeString(secret), secret,
	} {
		pairs = append(pairs, form, "[hidden]")
	}
	return strings.NewReplacer(pairs...).Replace(text)
}
