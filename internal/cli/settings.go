package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// settings are a command's flags over the VSA_* variables.
type settings struct {
	config.Input
	// faults are reported together, by connect.
	faults []error
}

// settings is every command's way to the server: p.settings(command).connect().
func (p *program) settings(command *cobra.Command) *settings {
	s := &settings{Input: config.Input{
		Arguments: map[*config.Setting]config.Argument{}, Getenv: p.Getenv, Now: p.Now, Version: p.Version, Warn: p.warn,
	}}
	for _, setting := range config.Settings {
		if flag := command.Flag(flagName(setting)); flag != nil && flag.Changed {
			s.set(setting, flag.Value.String())
		}
	}
	if file := command.Flag(caFileFlag).Value.String(); file != "" {
		s.addCertificates(file)
	}
	return s.require(config.URL)
}

func (s *settings) addCertificates(file string) {
	pem, err := os.ReadFile(file)
	if err == nil && len(pem) == 0 {
		err = errors.New("it is empty")
	}
	if err != nil {
		s.faults = append(s.faults, advice.Errorf("cannot read --%s: %w", caFileFlag, err).Next("Name a file that holds the CA's certificate as PEM text."))
	}
	s.set(config.CACertificate, string(pem)+"\n"+s.Arguments[config.CACertificate].Text)
}

func (s *settings) set(setting *config.Setting, text string) {
	s.Arguments[setting] = config.Argument{Text: text}
}

// require speaks of flags, where config would speak of the provider block.
func (s *settings) require(needed ...*config.Setting) *settings {
	for _, setting := range needed {
		cure := "Set " + setting.Variable()
		if !setting.Secret {
			cure += ", or pass --" + flagName(setting)
		}
		if s.Text(setting) == "" {
			s.faults = append(s.faults, advice.Errorf("%s is not set", setting.Name).Next("%s.", cure))
		}
	}
	return s
}

// withOAuth chooses OAuth whatever else is set, as client_id in a provider block does.
func (s *settings) withOAuth() *settings {
	s.set(config.ClientID, s.Text(config.ClientID))
	delete(s.Arguments, config.Username)
	return s.require(config.ClientID)
}

func (s *settings) connect() (*config.Connection, error) {
	if len(s.faults) > 0 {
		return nil, errors.Join(s.faults...)
	}
	connection, err := config.Connect(s.Input)
	if err != nil {
		return nil, fmt.Errorf("%w\nA command takes these settings from flags and VSA_* variables, not from the provider block", err)
	}
	return connection, nil
}

// connectToRead is connect for a command that needs an access token. It cannot see token_store = "state"
// in a provider block, so where the default store has no chain to use, it borrows the journal's live token.
func (s *settings) connectToRead(ctx context.Context) (*config.Connection, error) {
	connection, err := s.connect()
	if err != nil || connection.Chain == nil || s.Text(config.TokenStore) != "" {
		return connection, err
	}
	record, err := connection.Chain.Current(ctx)
	if err == nil {
		err = connection.Chain.Obstacle(ctx, record)
	}
	if !errors.Is(err, vsaauth.ErrNoChain) && !errors.Is(err, vsaauth.ErrOtherOwner) || errors.Is(err, vsaauth.ErrInNamedStore) {
		return connection, nil
	}
	inState := settings{Input: s.Input}
	inState.Arguments = maps.Clone(s.Arguments)
	inState.set(config.TokenStore, config.StateStore)
	if borrower, err := inState.connect(); err == nil {
		if _, err := borrower.Chain.Token(ctx); err == nil {
			return borrower, nil
		}
	}
	return connection, nil
}
