package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/check"
	"terraform.local/community/terraform-provider-vsa/internal/config"
)

type consentOptions struct{ noBrowser, noRouteCheck bool }

func (p *program) loginCommand() *cobra.Command {
	var printToken bool
	var how consentOptions
	command := &cobra.Command{
		Use:   "login",
		Short: "Sign in through the browser and start a chain of refresh tokens",
		Long: `Sign in with OAuth, and save the new chain of refresh tokens in the token store.
It needs VSA_URL, VSA_CLIENT_ID, VSA_CLIENT_SECRET and VSA_REDIRECT_URI.

The address of VSA's consent page is written to standard error, alone on a line. With a redirect URI like
http://localhost:PORT/ the code comes back by itself. With any other, paste the address that the browser ends on,
or the bare code.`,
		Example: `  terraform-provider-vsa login
  token=$(terraform-provider-vsa login --print)`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error {
			s := p.settings(command).withOAuth().require(config.ClientSecret, config.RedirectURI)
			if printToken {
				return p.printBootstrapToken(command.Context(), s, how)
			}
			return p.login(command.Context(), s, how)
		},
	}
	command.Flags().BoolVar(&printToken, "print", false, "Write a bootstrap token for a pipeline's secrets to standard output, and keep no copy.")
	command.Flags().BoolVar(&how.noBrowser, "no-browser", false, "Print the consent page's address without opening it.")
	command.Flags().BoolVar(&how.noRouteCheck, "no-route-check", false, "Go on to the consent page without asking whether the server has its token routes.")
	return command
}

func (p *program) login(ctx context.Context, s *settings, how consentOptions) error {
	connection, err := s.connect()
	if err != nil {
		return err
	}
	chain := connection.Chain
	if err := chain.Forbidden(); err != nil {
		return fmt.Errorf("%w\nFor a token to put in a pipeline's secrets, use login --print", err)
	}
	// The user should hear of a broken store before going through consent.
	if err := chain.ProveStore(ctx); err != nil {
		return err
	}
	if chain.InState() {
		p.stderr.Print(`With token_store = "state" this login serves only a Terraform run on this machine. ` +
			"If Terraform runs elsewhere, press Ctrl-C and use login --print.\n\n")
	}
	code, err := p.obtainCode(ctx, connection, how)
	if err != nil {
		return err
	}
	record, err := chain.Login(ctx, code)
	if err != nil {
		return err
	}
	summary := fmt.Sprintf("Signed in to %s. Chain %s is saved in %s, and lapses after %d days without use.\n",
		record.Server, record.Chain, chain.Location(record.Key), record.DaysLeft(record.RotatedAt))
	if chain.InState() {
		summary += "The state does not hold it yet. On this machine, run: terraform apply -target=vsa_credential.this\n" +
			"A state that has a chain already keeps it, unless VSA rejects it.\n"
	}
	err = p.printText(summary)
	if variable := config.RefreshToken.Variable(); s.Text(config.RefreshToken) != "" {
		p.warn(advice.Errorf("%s is set and outranks this login, so Terraform would go on with the old chain", variable).
			Next("Unset it, and remove any refresh_token from the provider block."))
	}
	return err
}

func (p *program) printBootstrapToken(ctx context.Context, s *settings, how consentOptions) error {
	// Nothing is stored, so neither a store's address nor a missing home folder may get in the way.
	s.set(config.TokenStore, config.StateStore)
	connection, err := s.connect()
	if err != nil {
		return err
	}
	code, err := p.obtainCode(ctx, connection, how)
	if err != nil {
		return err
	}
	// A consent may end earlier tokens, so Ctrl-C must not lose this one.
	record, err := connection.OAuth.ExchangeCode(context.WithoutCancel(ctx), code)
	if err != nil {
		return err
	}
	if err := p.printText(record.RefreshToken + "\n"); err != nil {
		return advice.Errorf("cannot write the token: %w", err).Next("No copy was kept. Run `terraform-provider-vsa login --print` again.")
	}
	p.stderr.Printf("Give this token to the pipeline as %s, and use it within %d days. No copy was kept.\n"+
		"It works once, so every run that has it must share one token_store. That goes for check and export too.", config.RefreshToken.Variable(), record.DaysLeft(record.RotatedAt))
	return nil
}

// obtainCode tests the way to the server first: the browser may trust a certificate that this program does not.
func (p *program) obtainCode(ctx context.Context, connection *config.Connection, how consentOptions) (string, error) {
	if err := check.Reach(ctx, connection); err != nil {
		return "", err
	}
	if !how.noRouteCheck {
		if err := connection.OAuth.ProbeRoutes(ctx); err != nil {
			return "", fmt.Errorf("%w\nIf you know that the routes are there, add --no-route-check", err)
		}
	}
	return p.askConsent(ctx, connection.OAuth, !how.noBrowser, isTerminal(p.Stdin))
}
