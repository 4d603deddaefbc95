package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// health is a chain's condition, as far as the store can tell.
type health string

const (
	healthy    health = "ok"
	lapsing    health = "lapsing"
	lapsed     health = "lapsed"
	bootstrap  health = "bootstrap"
	noChain    health = "none"
	rejected   health = "rejected"
	elsewhere  health = "elsewhere"
	unreadable health = "unreadable"
)

// chainStatus has no field for a token.
type chainStatus struct {
	Status health `json:"status"`
	vsaauth.Account
	Chain      vsaauth.ChainID `json:"chain,omitzero"`
	Generation *int64          `json:"generation,omitzero"`
	// Location is the journal's, when InState is set.
	Location              string    `json:"location"`
	InState               bool      `json:"in_state"`
	RotatedAt             time.Time `json:"rotated_at,omitzero"`
	AccessTokenExpiresAt  time.Time `json:"access_token_expires_at,omitzero"`
	RefreshTokenExpiresAt time.Time `json:"refresh_token_expires_at,omitzero"`
	DaysLeft              *int      `json:"days_left,omitzero"`
}

func (p *program) statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "status",
		Short: "Show the chain of refresh tokens: its generation, its place and the days left",
		Long: `Show the chain of refresh tokens that the provider would use. It needs VSA_URL and VSA_CLIENT_ID, and
VSA_TOKEN_STORE and VSA_REFRESH_TOKEN where the provider has them.

It shows no secret, spends no token and sends nothing to VSA, so it knows that a token was revoked only once a run
has met the rejection; check --renew asks VSA. It exits with 1 when there is no usable chain.`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error { return p.status(command, asJSON) },
	}
	command.Flags().BoolVar(&asJSON, "json", false,
		"Write JSON: status, server, client_id, chain, generation, location, in_state, rotated_at, access_token_expires_at, refresh_token_expires_at and days_left.")
	return command
}

func (p *program) status(command *cobra.Command, asJSON bool) error {
	s := p.settings(command)
	if s.Text(config.ClientID) == "" && s.Text(config.PersonalAccessToken) != "" {
		return advice.Errorf("you sign in with a personal access token, so there is no refresh token to show").
			Next("Run `terraform-provider-vsa check` to test it. For a chain of OAuth tokens, set VSA_CLIENT_ID.")
	}
	s = s.withOAuth()
	// Only an exchange needs these two, and none is made.
	s.set(config.ClientSecret, "unused")
	s.set(config.RedirectURI, "https://unused.invalid/")
	connection, err := s.connect()
	if err != nil {
		return err
	}
	chain := connection.Chain
	record, err := chain.Current(command.Context())
	if err == nil {
		err = chain.Obstacle(command.Context(), record)
	}
	status := describeChain(chain, record, err, p.Now())
	if asJSON {
		return cmp.Or(p.printJSON(status), p.adviseOn(status, chain, err))
	}
	return cmp.Or(p.printText(status.text()), p.adviseOn(status, chain, err))
}

func describeChain(chain *vsaauth.Chain, record vsaauth.Record, err error, now time.Time) chainStatus {
	status := chainStatus{
		Status: healthy, Account: chain.Account(), Chain: record.Chain, InState: chain.InState(),
		Location:  chain.Location(vsaauth.Key{Account: chain.Account(), Chain: record.Chain}),
		RotatedAt: record.RotatedAt, AccessTokenExpiresAt: record.AccessTokenExpiresAt, RefreshTokenExpiresAt: record.RefreshTokenExpiresAt,
	}
	if record.RefreshToken != "" {
		status.Generation = new(record.Generation)
	}
	if record.Generation > 0 {
		status.DaysLeft = new(record.DaysLeft(now))
	}
	switch {
	case errors.Is(err, vsaauth.ErrNoChain):
		status.Status = noChain
	case errors.Is(err, vsaauth.ErrRejected):
		status.Status = rejected
	case errors.Is(err, vsaauth.ErrOtherOwner) || errors.Is(err, vsaauth.ErrReplyLost):
		status.Status = elsewhere
	case err != nil:
		status.Status = unreadable
	case record.Generation == 0:
		status.Status = bootstrap
	case *status.DaysLeft < 0:
		status.Status = lapsed
	case record.Lapsing(now):
		status.Status = lapsing
	}
	return status
}

// adviseOn warns of what a chain needs, and returns an error if it cannot be used.
func (p *program) adviseOn(status chainStatus, chain *vsaauth.Chain, err error) error {
	if status.InState {
		p.warn(advice.Errorf(`with token_store = "state" this shows only this machine's journal, and the state may hold a later generation`).
			Next("See `terraform state show vsa_credential.this`."))
	}
	if forbidden := chain.Forbidden(); forbidden != nil && status.Status == bootstrap {
		return forbidden
	} else if forbidden != nil {
		p.warn(forbidden)
	}
	switch status.Status {
	case bootstrap:
		p.warn(advice.Errorf("the store has no record of this chain, so %s is unspent, or was spent with another store", config.RefreshToken.Variable()).
			Next("If Terraform has used it already, set token_store to the store that it used."))
	case lapsing:
		p.warn(advice.Errorf("the refresh token lapses at %s unless it is used", stamp(status.RefreshTokenExpiresAt)).
			Next("Renew it before then with `terraform-provider-vsa check`. With token_store = \"state\", run the pipeline that applies vsa_credential."))
	case lapsed:
		return advice.Errorf("the refresh token lapsed at %s", stamp(status.RefreshTokenExpiresAt)).
			Next("Run `terraform-provider-vsa login`, with --print for a pipeline. If this server keeps tokens for longer, set refresh_token_lifetime.")
	case healthy, noChain, rejected, elsewhere, unreadable:
	}
	return err
}

func (s chainStatus) text() string {
	var text strings.Builder
	line := func(label string, value any) { fmt.Fprintf(&text, "%-15s%v\n", label+":", value) }
	line("Status", s.Status)
	line("Server", s.Server)
	line("Client ID", s.ClientID)
	if s.Generation != nil {
		line("Chain", s.Chain)
		line("Generation", *s.Generation)
	}
	if s.InState {
		line("Kept in", "Terraform's state, with a journal in "+s.Location)
	} else {
		line("Kept in", s.Location)
	}
	if s.DaysLeft != nil {
		line("Last renewed", stamp(s.RotatedAt))
		line("Access token", "until "+stamp(s.AccessTokenExpiresAt))
		line("Refresh token", "until "+stamp(s.RefreshTokenExpiresAt))
		line("Days left", max(0, *s.DaysLeft))
	}
	return text.String()
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }
