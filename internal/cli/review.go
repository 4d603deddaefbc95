package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/review"
)

type reviewFlags struct {
	markdown, asJSON, offline bool
	gates                     []string
}

func (p *program) reviewCommand() *cobra.Command {
	var flags reviewFlags
	command := &cobra.Command{
		Use:   "review FILE",
		Short: "Say in words what a saved plan will do in VSA",
		Long: `Read what terraform show -json prints for a saved plan, from FILE or, for -, from standard input. Say who gains and
loses access, what is deleted and what goes with it, which jobs run, and what was changed in the console.

It only reads VSA, and signs in as check does. The report holds no secret, though the plan's JSON does.

It exits with 3 if the plan hits a gate of --fail-on, and with 1 if it could not read what a gate needs. The gates:
  ` + strings.Join(review.Gates(), "\n  ") + ` (the first four)`,
		Example: `  terraform plan -out=plan && terraform show -json plan | terraform-provider-vsa review -
  terraform-provider-vsa review plan.json --markdown --fail-on any-loss,will-fail > review.md`,
		Args: flags.validate,
		RunE: func(command *cobra.Command, args []string) error { return p.review(command, args[0], flags) },
	}
	command.Flags().BoolVar(&flags.markdown, "markdown", false, "Print Markdown that fits a pull request's comment.")
	command.Flags().BoolVar(&flags.asJSON, "json", false, "Print the report as JSON.")
	command.Flags().BoolVar(&flags.offline, "offline", false, "Use the plan alone, and say what could not be seen.")
	command.Flags().StringSliceVar(&flags.gates, "fail-on", nil, "Exit with 3 if the plan hits one of these `gates`, separated by commas.")
	return command
}

func (f *reviewFlags) validate(command *cobra.Command, args []string) error {
	switch {
	case len(args) != 1:
		return errors.New("review takes one argument: the file that holds the plan's JSON, or - for standard input")
	case f.markdown && f.asJSON:
		return errors.New("--markdown and --json cannot be used together")
	case command.Flags().Changed("fail-on") && len(f.gates) == 0:
		// An unset variable in a pipeline must not switch the gate off.
		return fmt.Errorf("--fail-on is empty. It takes %s", strings.Join(review.Gates(), ", "))
	}
	for i, gate := range f.gates {
		if f.gates[i] = strings.TrimSpace(gate); !slices.Contains(review.Gates(), f.gates[i]) {
			return fmt.Errorf("--fail-on has no gate %q. It takes %s", gate, strings.Join(review.Gates(), ", "))
		}
	}
	return nil
}

func (p *program) review(command *cobra.Command, file string, flags reviewFlags) error {
	ctx := command.Context()
	plan, err := p.readPlan(file)
	if err != nil {
		return err
	}
	options := review.Options{Now: p.Now(), IsOn: func(setting string) bool {
		value := p.Getenv("VSA_" + strings.ToUpper(setting))
		on, err := strconv.ParseBool(value)
		return on || err != nil && value != ""
	}}
	if !flags.offline {
		connection, err := p.connectFor(command, plan)
		if err != nil {
			return fmt.Errorf("%w\nTo review the plan alone, pass --offline", err)
		}
		options.API, options.Server = connection.Client, connection.Server
	}
	report, unread := review.Run(ctx, plan, options)
	if err := ctx.Err(); err != nil {
		return err
	}
	switch {
	case flags.asJSON:
		err = p.printJSON(report)
	case flags.markdown:
		err = p.printText(report.Markdown())
	default:
		err = p.printText(report.Text())
	}
	if unread != nil {
		unread = fmt.Errorf("the review is incomplete, because VSA could not be read: %w", unread)
	}
	return cmp.Or(err, unread, report.Gate(flags.gates))
}

// connectFor does not look for a bootstrap token's chain in another store than the plan's: it would send a spent token.
func (p *program) connectFor(command *cobra.Command, plan *review.Plan) (*config.Connection, error) {
	s := p.settings(command)
	if plan.MaySet(config.TokenStore.Name) && s.Text(config.TokenStore) == "" && s.Text(config.RefreshToken) != "" {
		return nil, advice.Errorf("the plan's provider block sets token_store, and review was given none").
			Next("Set %s, or pass --%s, with the same value.", config.TokenStore.Variable(), flagName(config.TokenStore))
	}
	return s.connectToRead(command.Context())
}

func (p *program) readPlan(file string) (*review.Plan, error) {
	if file == "-" {
		return review.Read(p.Stdin)
	}
	input, err := os.Open(file)
	if err != nil {
		return nil, advice.Errorf("cannot read the plan: %w", err).Next("Name a file that holds what terraform show -json plan prints, or - for standard input.")
	}
	defer func() { _ = input.Close() }()
	return review.Read(input)
}
