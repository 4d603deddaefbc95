package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/check"
)

// checkReport is safe to publish.
type checkReport struct {
	ProviderVersion string `json:"provider_version"`
	SignIn          string `json:"sign_in_with"`
	Failures        int    `json:"failures"`
	Leftovers       int    `json:"leftovers,omitzero"`
	Simulator       string `json:"simulator,omitzero"`
	check.Report
}

type checkFlags struct {
	asJSON, renew, writes bool
	rehearsalFlags
}

func (p *program) checkCommand() *cobra.Command {
	var flags checkFlags
	command := &cobra.Command{
		Use:   "check",
		Short: "Test the connection, the sign-in and every type against your server",
		Long: `Test TLS, the token store, the sign-in and the server's version. Then read the first page of each type, to see
whether this VSA user may, and whether the replies have the shapes that the provider assumes.

Without --writes it changes nothing in VSA. With --writes it says what it will create, and asks. Then it takes each type
through create, read, update, clear and delete under a throwaway name, learns the server's habits, and cleans up.

Like a plan, it renews an access token that has run out and saves the next refresh token in the token store, unless
the set-up forbids that. It exits with 1 if a check fails, a type is blocked, or something could not be removed.`,
		Example: `  terraform-provider-vsa check
  terraform-provider-vsa check --writes --agent spare01.root.unnamed
  terraform-provider-vsa check --writes --yes --json > report.json`,
		Args: func(command *cobra.Command, args []string) error {
			return cmp.Or(noArguments(command, args), flags.validate(command, flags.writes))
		},
		RunE: func(command *cobra.Command, _ []string) error { return p.check(command, flags) },
	}
	command.Flags().BoolVar(&flags.asJSON, "json", false, "Write answers, field names and JSON types, with no values: safe to attach to a bug report.")
	command.Flags().BoolVar(&flags.renew, "renew", false, "Rotate the refresh token now, which tests the client secret, the redirect URI and the token route.")
	command.Flags().BoolVar(&flags.writes, "writes", false, "Also create, change and delete throwaway objects.")
	flags.addTo(command)
	return command
}

func (p *program) check(command *cobra.Command, flags checkFlags) error {
	ctx := command.Context()
	connection, err := p.settings(command).connectToRead(ctx)
	if err != nil {
		return err
	}
	if flags.renew && (connection.Chain == nil || connection.Chain.InState()) {
		return advice.Errorf("--renew needs OAuth, with a token store other than state").
			Next(`Leave it out. With token_store = "state", an apply of vsa_credential is what renews.`)
	}
	subject := check.Subject{Connection: connection, Renew: flags.renew, Now: p.Now}
	var report check.Report
	if flags.writes {
		report, err = p.rehearse(command, subject, flags.rehearsalFlags)
		if err != nil && ctx.Err() != nil {
			report, err = check.Report{Checks: []check.Finding{}, Interrupted: true}, nil // Nothing was written yet.
		} else if err != nil {
			return err
		}
	} else {
		report = check.Run(ctx, subject)
	}
	failures, total := report.Failures()
	printJSON := func() error {
		return p.printJSON(checkReport{
			ProviderVersion: p.Version, SignIn: connection.Method.Name, Failures: failures,
			Leftovers: len(report.Leftovers), Simulator: report.Simulator(), Report: report,
		})
	}
	if ctx.Err() != nil {
		if flags.writes && flags.asJSON {
			err = printJSON()
		}
		if trouble := errors.Join(err, leftoversError(report)); trouble != nil {
			p.warn(trouble)
		}
		return ctx.Err()
	}
	next := "The next steps are above."
	if flags.asJSON {
		next = "Run it without --json to see the next steps."
		err = printJSON()
	} else {
		err = p.printText(report.Text())
	}
	if err == nil && failures > 0 {
		err = advice.Errorf("%d of %d checks failed", failures, total).Next("%s", next)
	}
	return errors.Join(err, leftoversError(report))
}

func leftoversError(report check.Report) error {
	if len(report.Leftovers) == 0 {
		return nil
	}
	var list string
	for _, leftover := range report.Leftovers {
		list += "\n  - " + leftover.Description
	}
	return fmt.Errorf("these could not be removed from VSA:%s\nRun `check --writes` again, which removes them first, or remove them in the console", list)
}
