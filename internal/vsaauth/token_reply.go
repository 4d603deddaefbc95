package vsaauth

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// tokenTransport stands between VSA and the OAuth library. A token reply that
// the library could not parse would be a lost chain, so it is first put in the
// library's form; and the library's errors quote whole bodies, so failures are
// judged here.
type tokenTransport struct {
	transport *vsahttp.Transport
	secrets   []string
}

type tokenReply struct {
	AccessToken  looseText `json:"access_token"`
	RefreshToken looseText `json:"refresh_token"`
	ExpiresIn    looseText `json:"expires_in"`
	// Error holds RFC 6749's code, or the text of VSA's own envelope.
	Error       looseText `json:"error"`
	Description looseText `json:"error_description"`
	// ResponseCode is set only in VSA's own envelope, which no token route is documented to use.
	ResponseCode looseText `json:"ResponseCode"`
}

// looseText takes a string or a number: VSA's access tokens are all digits.
type looseText string

func (t *looseText) UnmarshalJSON(data []byte) error {
	var number json.Number
	if json.Unmarshal(data, (*string)(t)) != nil && json.Unmarshal(data, &number) == nil {
		*t = looseText(number)
	}
	return nil
}

func (t *tokenTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	reply, err := t.transport.Send(request)
	if err != nil {
		return nil, err
	}
	var tokens tokenReply
	isJSON := json.Unmarshal(reply.Body, &tokens) == nil
	if reply.Status/100 != 2 || tokens.AccessToken == "" {
		return nil, t.judge(request.URL.Path, reply, tokens, isJSON)
	}
	seconds, _ := strconv.ParseFloat(string(tokens.ExpiresIn), 64) // Zero stands for VSA's default.
	if !(seconds > 0 && seconds < math.MaxInt32) {
		seconds = 0
	}
	body, err := json.Marshal(struct { //nolint:gosec // It goes only to the OAuth library.
		AccessToken  looseText `json:"access_token"`
		RefreshToken looseText `json:"refresh_token"`
		ExpiresIn    int32     `json:"expires_in"`
	}{tokens.AccessToken, tokens.RefreshToken, int32(seconds)})
	if err != nil {
		return nil, err
	}
	return &http.Response{
		StatusCode: http.StatusOK,
		Header:     http.Header{"Content-Type": {"application/json"}},
		Body:       io.NopCloser(bytes.NewReader(body)),
	}, nil
}

// exchangeError is an exchange that gave no tokens.
type exchangeError struct {
	error
	// rejected: VSA refused the grant itself, and says no more than that.
	rejected bool
	// vague: the rejection is only a status 400, which a proxy may send too.
	vague bool
	// inDoubt: VSA may have spent the grant all the same.
	inDoubt bool
	// transient: a later try may work.
	transient bool
	// lasting: every try with these settings will fail alike.
	lasting    bool
	retryAfter time.Duration
}

func (e *exchangeError) Unwrap() error { return e.error }

func (t *tokenTransport) judge(route string, reply vsahttp.Reply, tokens tokenReply, isJSON bool) *exchangeError {
	said := "HTTP " + strconv.Itoa(reply.Status)
	if text := strings.TrimSpace(string(tokens.Error + " " + tokens.Description)); text != "" {
		said += ", " + vsahttp.Quote(text, t.secrets...)
	}
	blamesRedirect := strings.Contains(strings.ToLower(string(tokens.Description)), "redirect")
	unanswered := advice.Errorf("VSA failed to answer the token request (%s)", said).Next("Try again later.")
	switch {
	case reply.Transient() || reply.Status == http.StatusRequestTimeout || reply.Status >= http.StatusInternalServerError:
		err := reply.Foreign(t.secrets...)
		if isJSON || reply.Status == http.StatusRequestTimeout {
			err = unanswered
		}
		inDoubt := reply.Status >= http.StatusInternalServerError && reply.Status != http.StatusServiceUnavailable
		return &exchangeError{error: err, transient: true, inDoubt: inDoubt, retryAfter: reply.RetryAfter()}
	case tokens.Error == "temporarily_unavailable" || tokens.Error == "server_error":
		return &exchangeError{error: unanswered, transient: true, inDoubt: tokens.Error == "server_error", retryAfter: reply.RetryAfter()}
	case tokens.Error == "invalid_grant":
		return &exchangeError{rejected: true, error: errors.New(said)}
	case tokens.deniesRoute(reply.Status):
		if !isJSON {
			foreign := reply.Foreign(t.secrets...)
			said = strings.TrimSuffix(foreign.Error(), ". "+advice.NextStep(foreign))
		}
		return &exchangeError{lasting: true, error: advice.Errorf("%w at %s (%s)", ErrNoTokenRoute, route, said).
			Next(withoutTokenRoutes)}
	case tokens.Error == "invalid_client" || tokens.Error == "unauthorized_client" || reply.Status == http.StatusUnauthorized:
		return &exchangeError{lasting: true, error: advice.Errorf("VSA does not accept this client ID and secret (%s)", said).
			Next("Check client_id and client_secret; System > Server Management > OAuth Clients can send them again. No token was spent.")}
	case blamesRedirect:
		return &exchangeError{lasting: true, error: advice.Errorf("VSA does not accept this redirect URI (%s)", said).Next(checkRedirectURI)}
	case reply.Status == http.StatusBadRequest && tokens.Error != "unsupported_grant_type":
		return &exchangeError{rejected: true, vague: true, error: errors.New(said)}
	}
	cause := reply.Foreign(t.secrets...)
	if isJSON {
		cause = advice.Errorf("the token route gave no token (%s)", said).Next("Check that url names a VSA 9 server, 9.4 or later (VSA 10 has another API).")
	}
	return &exchangeError{lasting: true, inDoubt: reply.Status/100 == 2,
		error: fmt.Errorf("%w If this server has its token routes elsewhere, set token_url and code_exchange_url.", cause)} //nolint:revive,staticcheck // It continues the advice.
}

// deniesRoute knows the answers for a path that is not there. VSA's own is its envelope with
// 403, as for a missing right, or with 401 if it asks for a bearer token first.
func (r tokenReply) deniesRoute(status int) bool {
	if strings.HasPrefix(string(r.Error), "invalid_") || r.Error == "unauthorized_client" {
		return false
	}
	// The envelope's code begins with the status, even inside HTTP 200.
	inEnvelope := func(code string) bool { return strings.HasPrefix(string(r.ResponseCode), code) }
	return status == http.StatusNotFound || status == http.StatusMethodNotAllowed || status == http.StatusGone ||
		inEnvelope("401") || inEnvelope("403") || inEnvelope("404") ||
		r.ResponseCode != "" && (status == http.StatusUnauthorized || status == http.StatusForbidden)
}

const checkRedirectURI = "Set redirect_uri to the one registered under System > Server Management > OAuth Clients, letter for letter."

// asExchangeError also drops the *url.Error that the HTTP client adds, which quotes the whole URL.
func asExchangeError(err error) *exchangeError {
	if judged, ok := errors.AsType[*exchangeError](err); ok {
		return judged
	}
	if broken, ok := errors.AsType[*vsahttp.ConnectionError](err); ok {
		return &exchangeError{error: broken, inDoubt: broken.Sent, transient: !broken.Lasting}
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	return &exchangeError{error: err, inDoubt: true}
}
