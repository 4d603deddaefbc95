package vsaauth

import (
	"context"
	"errors"
	"net/url"
)

// ErrNoTokenRoute means that the server answers a token request as it answers a path that it does not have.
var ErrNoTokenRoute = errors.New("the server has no OAuth token route")

const withoutTokenRoutes = "Check that url names a VSA 9 server (VSA 10 has another API) that is not down for maintenance. " +
	"If it does, sign in with a personal access token, which needs no such route: set username and personal_access_token " +
	"(VSA_USERNAME, VSA_PERSONAL_ACCESS_TOKEN) in place of the OAuth settings. Or, if the server's /api/v1.0/swagger/ui/index shows " +
	"a token route elsewhere, such as /{tenant}/oauth/token, set token_url and code_exchange_url (VSA_TOKEN_URL, VSA_CODE_EXCHANGE_URL) to it."

// ProbeRoutes returns ErrNoTokenRoute if either token route is missing, so that nobody goes through consent in vain.
// It sends each grant without its code or token, which spends nothing. Any other answer, or none, is no error.
func (o *OAuth) ProbeRoutes(ctx context.Context) error {
	for _, probe := range []struct{ route, grant string }{{o.codeRoute(), codeGrant}, {o.refreshRoute(), refreshGrant}} {
		if _, err := o.exchange(ctx, probe.route, url.Values{"grant_type": {probe.grant}}); err != nil && errors.Is(err, ErrNoTokenRoute) {
			return err
		}
	}
	return nil
}
