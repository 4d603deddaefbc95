package cli

import (
	"context"
	"errors"
	"fmt"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/check"
	"terraform.local/community/terraform-provider-vsa/internal/check/experiments"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

const spareSecretVariable = "VSA_SPARE_CLIENT_SECRET" //nolint:gosec // It is the variable's name.

// rehearsalFlags are the flags that go with --writes.
type rehearsalFlags struct {
	yes, noBrowser                  bool
	agent, procedure, spareClientID string
}

func (f *rehearsalFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&f.yes, "yes", false, "With --writes, go ahead without asking.")
	flags.StringVar(&f.agent, "agent", "", "With --writes, also try the per-agent types on this machine, and put back what they change.")
	flags.StringVar(&f.procedure, "procedure", "", "With --agent, the procedure to schedule far ahead and cancel. It is never run.")
	flags.StringVar(&f.spareClientID, "spare-client-id", "",
		"With --writes, experiment on tokens by signing in twice to this OAuth client, which nothing else may use. Its secret is "+spareSecretVariable+".")
	flags.BoolVar(&f.noBrowser, "no-browser", false, "With --spare-client-id, print the consent page's address without opening it.")
}

func (f *rehearsalFlags) validate(command *cobra.Command, writes bool) error {
	for _, name := range []string{"yes", "agent", "procedure", "spare-client-id", "no-browser"} {
		switch flag := command.Flag(name); {
		case flag.Changed && !writes:
			return fmt.Errorf("--%s needs --writes", name)
		case flag.Changed && lenient.Trim(flag.Value.String()) == "":
			return fmt.Errorf("--%s is empty", name)
		}
	}
	if f.procedure != "" && f.agent == "" {
		return errors.New("--procedure needs --agent")
	}
	return nil
}

// rehearse writes nothing until the set-up passes and the user has agreed.
func (p *program) rehearse(command *cobra.Command, subject check.Subject, flags rehearsalFlags) (report check.Report, err error) {
	ctx := command.Context()
	spareClient, err := p.spareClient(command, lenient.Trim(flags.spareClientID))
	if err != nil {
		return report, err
	}
	setUp, _ := subject.SetUp(ctx)
	if failures, _ := (check.Report{Checks: setUp}).Failures(); failures > 0 {
		return check.WithoutWrites(setUp, "mend the failure above first"), ctx.Err()
	}
	rehearsal, err := check.Prepare(ctx, subject, lenient.Trim(flags.agent), lenient.Trim(flags.procedure))
	if err != nil {
		return report, err
	}
	rehearsal.Progress = func(phase string) { p.stderr.Print(phase, "...") }
	p.stderr.Print(rehearsal.Intent())

	var typed <-chan string
	if !flags.yes || spareClient != nil {
		reading, stop := context.WithCancel(ctx)
		defer stop()
		typed = readLines(reading, p.Stdin)
	}
	if !flags.yes {
		if err := p.confirm(ctx, typed); err != nil {
			return report, err
		}
	}
	var spare *experiments.SpareLogins
	if spareClient != nil {
		if spare, err = p.spareLogins(ctx, spareClient, typed, !flags.noBrowser); err != nil {
			return report, err
		}
	}
	// Ctrl-C also ends a program that the output is piped to, and that must not end the cleaning up.
	signal.Ignore(syscall.SIGPIPE)
	report = rehearsal.Perform(ctx, spare)
	report.Checks = append(setUp, report.Checks...)
	return report, nil
}

func (p *program) confirm(ctx context.Context, typed <-chan string) error {
	p.stderr.Print("Type yes to go ahead, or no to stop:")
	select {
	case <-ctx.Done():
		return ctx.Err()
	case line := <-typed:
		if strings.EqualFold(lenient.Trim(line), "yes") {
			return nil
		}
	}
	return advice.Errorf("the answer was not yes, so nothing was written").Next("In a script, pass --yes.")
}

// spareClient is the OAuth client for experiments, or nil. A consent may end a client's earlier tokens, so it is never the user's own.
func (p *program) spareClient(command *cobra.Command, clientID string) (*vsaauth.OAuth, error) {
	if clientID == "" {
		return nil, nil
	}
	s := p.settings(command)
	if strings.EqualFold(clientID, s.Text(config.ClientID)) {
		return nil, advice.Errorf("--spare-client-id is the provider's own client_id, whose tokens the experiments could end").
			Next("Register another client under System > Server Management > OAuth Clients, with the same redirect URI.")
	}
	secret := lenient.Trim(p.Getenv(spareSecretVariable))
	if secret == "" {
		return nil, advice.Errorf("--spare-client-id needs that client's secret").Next("Set %s.", spareSecretVariable)
	}
	s.set(config.ClientID, clientID)
	s.set(config.ClientSecret, secret)
	s.set(config.TokenStore, config.StateStore) // Only the client is used, never its chain.
	connection, err := s.withOAuth().require(config.RedirectURI).connect()
	if err != nil {
		return nil, err
	}
	return connection.OAuth, nil
}

func (p *program) spareLogins(ctx context.Context, client *vsaauth.OAuth, typed <-chan string, openBrowser bool) (*experiments.SpareLogins, error) {
	return experiments.SignInTwice(ctx, client, func(state string) (code, address string, err error) {
		p.stderr.Print("\nThe experiments on tokens need two spare logins. Sign in as a VSA user whose tokens no pipeline uses.")
		got, err := p.awaitRedirect(ctx, client, state, typed, openBrowser, isTerminal(p.Stdin))
		return got.code, got.address, err
	})
}
