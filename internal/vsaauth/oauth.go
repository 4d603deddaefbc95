package vsaauth

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const (
	consentPath           = "/vsapres/web20/core/login.aspx"
	codeGrant             = "authorization_code"
	refreshGrant          = "refresh_token"
	defaultAccessLifetime = 30 * time.Minute
	// Giving up on a token reply loses the chain, so a short request_timeout does not apply.
	exchangePatience = 2 * time.Minute
)

// OAuth is a client registered in VSA's console.
type OAuth struct {
	Account
	ClientSecret string
	RedirectURI  string
	// TokenURL and CodeExchangeURL override VSA's two token routes.
	TokenURL        string
	CodeExchangeURL string
	// RefreshTokenLifetime is the server's setting; zero means its default.
	RefreshTokenLifetime time.Duration
	Transport            *vsahttp.Transport
	Now                  func() time.Time
}

// String keeps the secret out of anything that prints the client.
func (o OAuth) String() string { return "OAuth client " + o.ClientID + " on " + string(o.Server) }

// GoString does the same for %#v.
func (o OAuth) GoString() string { return o.String() }

// ConsentURL is the page at which a user allows the client.
func (o *OAuth) ConsentURL(state string) string {
	consent := oauth2.Config{ClientID: o.ClientID, RedirectURL: o.RedirectURI, Endpoint: oauth2.Endpoint{AuthURL: string(o.Server) + consentPath}}
	return consent.AuthCodeURL(state)
}

func (o *OAuth) codeRoute() string { return cmp.Or(o.CodeExchangeURL, o.Server.API("/authorize")) }

func (o *OAuth) refreshRoute() string { return cmp.Or(o.TokenURL, o.Server.API("/token")) }

// ExchangeCode turns a consent's code into the first record of a new chain, and saves it nowhere.
func (o *OAuth) ExchangeCode(ctx context.Context, code string) (Record, error) {
	grant := url.Values{"grant_type": {codeGrant}, "code": {code}}
	record, err := o.exchange(ctx, o.codeRoute(), grant)
	if err != nil {
		return Record{}, o.explainCode(err)
	}
	if record.RefreshToken == "" {
		return Record{}, advice.Errorf("VSA accepted the code but gave no refresh token").
			Next("Check that url and code_exchange_url name a VSA 9 server, 9.4 or later, then run `terraform-provider-vsa login` again.")
	}
	record.Key, record.Generation = o.KeyFor(record.RefreshToken), 1
	return record, nil
}

// refresh spends spent's token, once, and returns the next generation.
func (o *OAuth) refresh(ctx context.Context, spent Record) (Record, *exchangeError) {
	grant := url.Values{"grant_type": {refreshGrant}, "refresh_token": {spent.RefreshToken}}
	record, err := o.exchange(ctx, o.refreshRoute(), grant)
	if err != nil {
		return Record{}, err
	}
	record.Key, record.Generation = spent.Key, spent.Generation+1
	return record, nil
}

// exchange goes through the client-credentials flow because it alone lets the
// caller choose the URL and every parameter: the library's own refresh leaves
// out redirect_uri, which VSA requires.
func (o *OAuth) exchange(ctx context.Context, tokenURL string, grant url.Values) (Record, *exchangeError) {
	grant.Set("redirect_uri", o.RedirectURI)
	flow := clientcredentials.Config{
		ClientID:       o.ClientID,
		ClientSecret:   o.ClientSecret,
		TokenURL:       tokenURL,
		EndpointParams: grant,
		// Left to detect the style, the library sends a rejected request twice.
		AuthStyle: oauth2.AuthStyleInParams,
	}
	client := &http.Client{Transport: &tokenTransport{
		transport: o.Transport.ForTokens(exchangePatience),
		secrets:   []string{o.ClientSecret, grant.Get("refresh_token"), grant.Get("code")},
	}}
	sentAt := o.Now().UTC().Truncate(time.Second)
	token, err := flow.Token(context.WithValue(ctx, oauth2.HTTPClient, client))
	if err != nil {
		return Record{}, asExchangeError(err)
	}
	accessLifetime := defaultAccessLifetime
	if seconds, ok := token.Extra("expires_in").(float64); ok && seconds >= 1 {
		accessLifetime = time.Duration(seconds) * time.Second
	}
	return Record{
		RotatedAt:    sentAt,
		AccessToken:  token.AccessToken,
		RefreshToken: cmp.Or(token.RefreshToken, grant.Get("refresh_token")), // RFC 6749 lets a server keep it.
		RedirectURI:  o.RedirectURI,

		AccessTokenExpiresAt:  sentAt.Add(accessLifetime),
		RefreshTokenExpiresAt: sentAt.Add(cmp.Or(o.RefreshTokenLifetime, DefaultRefreshTokenLifetime)),
	}, nil
}
