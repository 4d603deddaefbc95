// Package vsaapi holds the objects and routes of Kaseya VSA 9's REST API, one file for each.
package vsaapi

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Client is a typed client for the API. It is safe for concurrent use.
type Client struct {
	*rest.Client

	checkIns rest.Watch[Agent]
	accounts accountLog
	sample   agentSample
	runs     runLog
	// scheduledAudits holds the agent and the kind of each that this client has set.
	scheduledAudits sync.Map
	// unfinishedRuns holds a RunBaseline for each request.
	unfinishedRuns sync.Map
	// prefetchedParts holds the organizationParts of each new organization, until OrganizationDefaults takes them.
	prefetchedParts sync.Map
	// prefetchFailed: this server hides a new organization for a while, or refuses a read, so a prefetch would be wasted.
	prefetchFailed atomic.Bool
}

// New returns a Client that takes its tokens from the options.
func New(options rest.Options) *Client { return &Client{Client: rest.New(options)} }

// NewWithPersonalToken returns a Client that signs in with a user name and a personal access token.
func NewWithPersonalToken(options rest.Options, username, token string) *Client {
	return &Client{Client: rest.NewWithPersonalToken(options, username, token)}
}

// concurrently runs reads that do not depend on each other. Of several failures it returns the earliest in the list, whichever came first.
func concurrently(reads ...func() error) error {
	failures := make([]error, len(reads))
	var all sync.WaitGroup
	for i, read := range reads {
		all.Go(func() { failures[i] = read() })
	}
	all.Wait()
	return cmp.Or(failures...)
}

// cannotTell is the failure of a guard that could not read what it needs. It never says that the guarded object is gone.
func cannotTell(what string, err error) error {
	if errors.Is(err, rest.ErrNotFound) {
		return advice.Errorf("cannot tell %s: %v", what, strings.TrimSuffix(err.Error(), ". "+advice.NextStep(err))).Next("Check the VSA user's rights and scope.")
	}
	return fmt.Errorf("cannot tell %s: %w", what, err)
}
