// Package vsaapi holds the objects and routes of Kaseya VSA 9's REST API, one file for each.
package vsaapi

import (
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Client is a typed client for the API. It is safe for concurrent use.
type Client struct {
	*rest.Client

	checkIns rest.Watch[Agent]
	accounts accountLog
	// unfinishedRuns holds a RunBaseline for each request.
	unfinishedRuns sync.Map
}

// New returns a Client that takes its tokens from the options.
func New(options rest.Options) *Client { return &Client{Client: rest.New(options)} }

// NewWithPersonalToken returns a Client that signs in with a user name and a personal access token.
func NewWithPersonalToken(options rest.Options, username, token string) *Client {
	return &Client{Client: rest.NewWithPersonalToken(options, username, token)}
}
