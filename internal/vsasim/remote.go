package vsasim

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Remote controls a simulator in another process.
type Remote struct {
	url    string
	client *http.Client
}

// NewRemote takes a simulator's URL and CACertificate. It refuses an address that is not on loopback, so that variables
// meant for a real server never lead there.
func NewRemote(serverURL, caCertificate string) (*Remote, error) {
	if err := requireLoopbackURL(serverURL); err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(caCertificate)) {
		return nil, errors.New("the CA certificate is not PEM text")
	}
	return &Remote{strings.TrimRight(serverURL, "/"), clientTrusting(roots)}, nil
}

func requireLoopbackURL(address string) error {
	if parsed, err := url.Parse(address); err != nil || parsed.Scheme != "https" || !isLoopback(parsed.Hostname()) {
		return fmt.Errorf("%q is not a simulator's address: it must be https, on loopback", address)
	}
	return nil
}

// Consent plays the user: it opens the consent page, signs in and chooses Allow. It returns the address that the browser
// would go to next, without going there.
func (s *Server) Consent(consentURL string) (redirectedTo string, err error) {
	return (&Remote{s.url, s.client}).Consent(context.Background(), consentURL)
}

// Consent is [Server.Consent].
func (r *Remote) Consent(ctx context.Context, consentURL string) (redirectedTo string, err error) {
	if err := requireLoopbackURL(consentURL); err != nil {
		return "", err
	}
	shown, err := r.send(ctx, http.MethodGet, consentURL, "", nil)
	if err != nil {
		return "", err
	}
	if bytes.Contains(shown.body, []byte("Invalid Request")) {
		return "", errors.New(`the consent page says "Invalid Request": check the client ID and the redirect URI`)
	}
	form := url.Values{"username": {Username}, "password": {Password}, "decision": {"allow"}}
	answer, err := r.send(ctx, http.MethodPost, consentURL, "application/x-www-form-urlencoded", []byte(form.Encode()))
	if err != nil {
		return "", err
	}
	if answer.status != http.StatusFound {
		return "", fmt.Errorf("the consent page answered HTTP %d instead of redirecting", answer.status)
	}
	return answer.header.Get("Location"), nil
}

// API is [Server.API].
func (r *Remote) API(ctx context.Context, method, path, body string) (json.RawMessage, error) {
	sent, err := json.Marshal(apiCall{method, path, body})
	if err != nil {
		return nil, err
	}
	return r.control(ctx, http.MethodPost, "api", sent)
}

// IssueRefreshToken is [Server.IssueRefreshToken].
func (r *Remote) IssueRefreshToken(ctx context.Context) (string, error) {
	return fetch[string](ctx, r, http.MethodPost, "token")
}

// ExpireAccessTokens is [Server.ExpireAccessTokens].
func (r *Remote) ExpireAccessTokens(ctx context.Context) error {
	_, err := r.control(ctx, http.MethodPost, "expire", nil)
	return err
}

// RevokeRefreshTokens is [Server.RevokeRefreshTokens].
func (r *Remote) RevokeRefreshTokens(ctx context.Context) error {
	_, err := r.control(ctx, http.MethodPost, "revoke", nil)
	return err
}

// Advance moves the simulator's clock forward.
func (r *Remote) Advance(ctx context.Context, by time.Duration) error {
	return submit(ctx, r, http.MethodPost, "advance", by.String())
}

// ScopeMembers is [Console.ScopeMembers].
func (r *Remote) ScopeMembers(ctx context.Context) (map[string]ScopeMembers, error) {
	return fetch[map[string]ScopeMembers](ctx, r, http.MethodGet, "scopes")
}

// Stats is [Server.Stats].
func (r *Remote) Stats(ctx context.Context) (Stats, error) {
	return fetch[Stats](ctx, r, http.MethodGet, "stats")
}

// ResetRequests empties the simulator's request log.
func (r *Remote) ResetRequests(ctx context.Context) error {
	_, err := r.control(ctx, http.MethodDelete, "stats", nil)
	return err
}

// Inject is [Server.Inject], less the Hook.
func (r *Remote) Inject(ctx context.Context, fault Fault) error {
	return submit(ctx, r, http.MethodPost, "faults", fault)
}

// ClearFaults is [Server.ClearFaults].
func (r *Remote) ClearFaults(ctx context.Context) error {
	_, err := r.control(ctx, http.MethodDelete, "faults", nil)
	return err
}

// Switches is [Server.Switches].
func (r *Remote) Switches(ctx context.Context) (Switches, error) {
	names, err := fetch[[]string](ctx, r, http.MethodGet, "switches")
	if err != nil {
		return Switches{}, err
	}
	return ParseSwitches(strings.Join(names, ","))
}

// SetSwitches is [Server.SetSwitches].
func (r *Remote) SetSwitches(ctx context.Context, switches Switches) error {
	return submit(ctx, r, http.MethodPut, "switches", strings.Join(switches.Names(), ","))
}

func fetch[T any](ctx context.Context, r *Remote, method, route string) (result T, err error) {
	body, err := r.control(ctx, method, route, nil)
	if err == nil {
		err = json.Unmarshal(body, &result)
	}
	return result, err
}

func submit[T any](ctx context.Context, r *Remote, method, route string, argument T) error {
	body, err := json.Marshal(argument)
	if err == nil {
		_, err = r.control(ctx, method, route, body)
	}
	return err
}

func (r *Remote) control(ctx context.Context, method, route string, body []byte) ([]byte, error) {
	answer, err := r.send(ctx, method, r.url+controlPrefix+route, contentTypeJSON, body)
	if err == nil && answer.status >= http.StatusMultipleChoices {
		err = fmt.Errorf("the simulator answered HTTP %d: %s", answer.status, bytes.TrimSpace(answer.body))
	}
	return answer.body, err
}

func (r *Remote) send(ctx context.Context, method, address, contentType string, body []byte) (reply, error) {
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	if len(body) > 0 {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := r.client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer func() { _ = response.Body.Close() }()
	received, err := io.ReadAll(response.Body)
	return reply{status: response.StatusCode, header: response.Header, body: received}, err
}
