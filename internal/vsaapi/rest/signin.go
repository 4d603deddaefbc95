package rest

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"net/http"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// NewWithPersonalToken returns a Client that signs in with a user name and a personal access token.
func NewWithPersonalToken(options Options, username, token string) *Client {
	client := New(options)
	client.options.Tokens = vsaauth.NewPersonal(func(ctx context.Context) (string, error) { return client.signIn(ctx, username, token) })
	return client
}

// Tokens returns the source of the client's access tokens.
func (c *Client) Tokens() vsaauth.Source { return c.options.Tokens }

func (c *Client) signIn(ctx context.Context, username, token string) (string, error) {
	basic := base64.StdEncoding.EncodeToString([]byte(username + ":" + token))
	r := Request{Method: http.MethodGet, Route: "/auth"}
	var status int
	opened, err := c.retry(ctx, r, func() answer {
		got := c.send(ctx, r, "Basic "+basic, basic, token)
		status = got.reply.Status
		return got
	})
	if status == http.StatusUnauthorized || errors.Is(err, ErrForbidden) {
		return "", advice.Errorf("%w (HTTP %d)", vsaauth.ErrSignInRefused, status).
			Next(`Check username and personal_access_token. The token needs the "REST API (Read, Write)" scope, and may have expired or be limited to other IP addresses.`)
	}
	// Left as it is, this would read as "the object is gone" to whoever wanted the token.
	if errors.Is(err, ErrNotFound) {
		return "", advice.Errorf("the server has no route %s", r).Next("Check that url names a VSA 9 server (VSA 10 has another API).")
	}
	if err != nil {
		return "", err
	}
	session, err := only[struct{ Token, APIToken Text }](opened)
	if bearer := cmp.Or(session.Token, session.APIToken); err == nil && bearer != "" {
		return string(bearer), nil
	}
	return "", unexpectedShape(errors.New("the reply to the sign-in holds no token"))
}
