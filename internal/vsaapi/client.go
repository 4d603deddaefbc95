// Package vsaapi holds the objects and routes of Kaseya VSA 9's REST API, one file for each.
package vsaapi

import "terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"

// Client is a typed client for the API. It is safe for concurrent use.
type Client struct{ *rest.Client }

// New returns a Client that takes its tokens from the options.
func New(options rest.Options) *Client { return &Client{rest.New(options)} }

// NewWithPersonalToken returns a Client that signs in with a user name and a personal access token.
func NewWithPersonalToken(options rest.Options, username, token string) *Client {
	return &Client{rest.NewWithPersonalToken(options, username, token)}
}
