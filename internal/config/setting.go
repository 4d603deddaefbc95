// Package config turns the provider's arguments, the commands' flags and the
// VSA_* environment variables into a connection.
package config

import "strings"

// Kind is the type of a setting's value.
type Kind int

// The kinds of setting.
const (
	Text Kind = iota
	Switch
	Count
)

// Setting is one provider argument, with its variable and, unless it is secret, its flag.
type Setting struct {
	Name        string
	Kind        Kind
	Secret      bool
	Description string
}

// Variable returns the environment variable that the setting falls back on.
func (s *Setting) Variable() string { return "VSA_" + strings.ToUpper(s.Name) }

// The settings.
var (
	URL = &Setting{Name: "url",
		Description: "Address of the VSA 9 server, like `https://vsa.example.com`. The scheme may be left out, and a path is ignored."}
	ClientID = &Setting{Name: "client_id",
		Description: "ID of the OAuth client, from System > Server Management > OAuth Clients."}
	ClientSecret = &Setting{Name: "client_secret", Secret: true,
		Description: "Secret of the OAuth client. It is never written to the token store or to state."}
	RedirectURI = &Setting{Name: "redirect_uri",
		Description: "Redirect URL that the OAuth client was registered with, letter for letter. VSA wants it on every renewal."}
	RefreshToken = &Setting{Name: "refresh_token", Secret: true,
		Description: "Bootstrap refresh token, from `terraform-provider-vsa login --print`. It names the chain, so leave it in place once it is spent; " +
			"a new value starts a new chain. Unset, the latest login's chain is used."}
	TokenStore = &Setting{Name: "token_store",
		Description: "Where the live token is kept: `file:///folder`, `s3://bucket/prefix`, `azblob://container/prefix`, `gs://bucket/prefix`, " +
			"`postgres://user@host/database`, `vault://mount/path`, the `https://` address of a state in GitLab or Gitea, or `state`. " +
			"Defaults to the user's configuration folder, which is refused on a CI runner."}
	TokenURL = &Setting{Name: "token_url",
		Description: "URL or path that refreshes a token, if it is not `/api/v1.0/token`."}
	CodeExchangeURL = &Setting{Name: "code_exchange_url",
		Description: "URL or path that exchanges a consent's code, if it is not `/api/v1.0/authorize`."}
	RefreshTokenLifetime = &Setting{Name: "refresh_token_lifetime",
		Description: "How long the server keeps an unused refresh token, like `90d`. It only times warnings. Defaults to `60d`."}
	AccessToken = &Setting{Name: "access_token", Secret: true,
		Description: "A bearer token to use as it is, in place of signing in. It is not renewed."}
	Username = &Setting{Name: "username",
		Description: "VSA user who owns `personal_access_token`."}
	PersonalAccessToken = &Setting{Name: "personal_access_token", Secret: true,
		Description: "Personal access token to sign in with, in place of OAuth."}
	CACertificate = &Setting{Name: "ca_certificate",
		Description: "PEM text of a private CA to trust beside the system's."}
	InsecureSkipVerify = &Setting{Name: "insecure_skip_verify", Kind: Switch,
		Description: "Accept any TLS certificate. Whoever is on the network path can then read the credentials; prefer `ca_certificate`."}
	MaxConcurrentRequests = &Setting{Name: "max_concurrent_requests", Kind: Count,
		Description: "Most requests in flight, from 1 to 64. The provider goes lower for a while when VSA answers 429. Defaults to 8."}
	RequestTimeout = &Setting{Name: "request_timeout",
		Description: "Longest wait for one request, like `30s` or `2m`. Defaults to `100s`."}
	BatchReads = &Setting{Name: "batch_reads", Kind: Switch,
		Description: "Answer many reads of one kind from a single listing, where that takes fewer requests. Defaults to true."}
	AllowLeftoverAccess = &Setting{Name: "allow_leftover_access", Kind: Switch,
		Description: "Let a user's `vsa_scope_member` be destroyed, with a warning, although the server keeps the scope on the user. Defaults to false, which stops the apply."}
)

// Settings lists every setting.
var Settings = []*Setting{
	URL, ClientID, ClientSecret, RedirectURI, RefreshToken, TokenStore, TokenURL, CodeExchangeURL, RefreshTokenLifetime,
	AccessToken, Username, PersonalAccessToken, CACertificate, InsecureSkipVerify, MaxConcurrentRequests, RequestTimeout, BatchReads,
	AllowLeftoverAccess,
}
