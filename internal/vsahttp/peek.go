package vsahttp

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
)

// Peek downloads only the first bytes of a file, with no credentials. It follows redirects that stay on TLS,
// and reports whether there was one. Its errors never quote the address, which may be a secret.
func (t *Transport) Peek(ctx context.Context, address string, length int64) (start Reply, redirected bool, err error) {
	if t.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, t.timeout)
		defer cancel()
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return Reply{}, false, errors.New("the address is not a URL")
	}
	request.Header.Set("User-Agent", t.userAgent)
	client := http.Client{Transport: t.network, CheckRedirect: func(next *http.Request, earlier []*http.Request) error {
		const mostRedirects = 5
		if next.URL.Scheme != "https" || len(earlier) > mostRedirects {
			return http.ErrUseLastResponse
		}
		redirected = true
		return nil
	}}
	response, err := client.Do(request)
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		return Reply{}, redirected, connectionError(request, false, quoting.Err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, length))
	return Reply{Status: response.StatusCode, Header: response.Header, Body: body}, redirected, err
}
