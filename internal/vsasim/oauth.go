package vsasim

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
)

// tokenRequest is the body of both token routes.
type tokenRequest struct {
	GrantType    string `json:"grant_type"`
	Code         string `json:"code"`
	RefreshToken string `json:"refresh_token"`
	RedirectURI  string `json:"redirect_uri"`
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// tokenError is an error of RFC 6749, section 5.2.
type tokenError struct{ code, description string }

func unlessMoved(handle handler) handler {
	return func(c *call) (reply, error) {
		if c.switches.TokenRoutesMoved {
			return reply{}, c.noSuchRoute()
		}
		return handle(c)
	}
}

// grantAtMovedRoute takes the bodies of the documented routes: only its path is on record.
func grantAtMovedRoute(c *call) (reply, error) {
	if !c.switches.TokenRoutesMoved {
		return reply{}, c.noSuchRoute()
	}
	if request, _ := c.decodeTokenRequest(); request.GrantType == "authorization_code" {
		return exchangeCode(c)
	}
	return refreshTokens(c)
}

// noSuchRoute is what dispatch answers for a path that it does not know.
func (c *call) noSuchRoute() error { return cmp.Or(c.authenticate(), error(errAccessDenied)) }

func exchangeCode(c *call) (reply, error) {
	request, refused := c.readTokenRequest("authorization_code")
	switch {
	case refused != nil:
		return c.refuseToken(*refused), nil
	case request.Code == "":
		return c.refuseToken(tokenError{"invalid_request", "code is required"}), nil
	case !c.tokens.spendCode(request.Code):
		return c.refuseToken(tokenError{"invalid_grant", "the code is unknown, used or expired"}), nil
	}
	return c.grantTokens(c.tokens.newConsent(c.switches)), nil
}

func refreshTokens(c *call) (reply, error) {
	request, refused := c.readTokenRequest("refresh_token")
	switch {
	case refused != nil:
		return c.refuseToken(*refused), nil
	case request.RefreshToken == "":
		return c.refuseToken(tokenError{"invalid_request", "refresh_token is required"}), nil
	}
	consent, ok := c.tokens.spendRefreshToken(request.RefreshToken, c.switches)
	if !ok {
		return c.refuseToken(tokenError{"invalid_grant", "the refresh token is unknown, used, revoked or expired"}), nil
	}
	return c.grantTokens(consent), nil
}

// readTokenRequest checks all but the code or token, so that a request refused here spends nothing.
func (c *call) readTokenRequest(grantType string) (tokenRequest, *tokenError) {
	request, err := c.decodeTokenRequest()
	c.tokens.remember(request.Code, request.RefreshToken, request.ClientSecret)
	switch {
	case err != nil || request.GrantType == "":
		return request, &tokenError{"invalid_request", "the body is malformed or has no grant_type"}
	case request.GrantType != grantType:
		return request, &tokenError{"unsupported_grant_type", "this route takes only " + grantType}
	case request.ClientID != ClientID || request.ClientSecret != ClientSecret:
		return request, &tokenError{"invalid_client", "client_id or client_secret is wrong, or is not in the body"}
	case request.RedirectURI == "":
		return request, &tokenError{"invalid_request", "redirect_uri is required"}
	case request.RedirectURI != c.redirectURI:
		return request, &tokenError{"invalid_grant", "redirect_uri is not the registered one"}
	}
	return request, nil
}

// decodeTokenRequest takes a form, as Kaseya documents, or JSON, as a known client sends. A working
// client misspells the form's content type, so anything that is not JSON is read as a form.
func (c *call) decodeTokenRequest() (request tokenRequest, err error) {
	if c.mediaType() == "application/json" {
		return decode[tokenRequest](c)
	}
	form, err := url.ParseQuery(c.request.Body)
	return tokenRequest{
		GrantType:    form.Get("grant_type"),
		Code:         form.Get("code"),
		RefreshToken: form.Get("refresh_token"),
		RedirectURI:  form.Get("redirect_uri"),
		ClientID:     form.Get("client_id"),
		ClientSecret: form.Get("client_secret"),
	}, err
}

func (c *call) grantTokens(consent int) reply {
	c.out = fmt.Appendf(nil, `{"access_token":%q,"token_type":"Bearer","expires_in":%d,"refresh_token":%q}`,
		c.tokens.newAccessToken(c.tokens.newSession(consent)), int(accessTokenLifetime.Seconds()),
		c.tokens.newRefreshToken(consent))
	return c.written(http.StatusOK)
}

func (c *call) refuseToken(refused tokenError) reply {
	if !c.switches.BareTokenErrors {
		c.out = fmt.Appendf(nil, `{"error":%q,"error_description":%q}`, refused.code, refused.description)
	}
	if c.switches.GrantErrors401 && refused.code == "invalid_grant" {
		return c.written(http.StatusUnauthorized)
	}
	return c.written(http.StatusBadRequest)
}
