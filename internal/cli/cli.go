// Package cli holds the commands of the provider binary.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"time"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/review"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Options are a command's surroundings.
type Options struct {
	Version        string
	Getenv         func(string) string
	Now            func() time.Time
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// OpenBrowser may be nil, for the system's browser.
	OpenBrowser func(url string) error
}

const (
	exitFailure     = 1
	exitUsage       = 2
	exitGateHit     = 3
	exitInterrupted = 130
)

// program is what the commands share.
type program struct {
	Options
	// stderr takes prompts and warnings, from any goroutine.
	stderr *log.Logger
}

// Run carries out the command in args, which lack the program's name.
func Run(ctx context.Context, args []string, options Options) (exitCode int) {
	p := &program{Options: options, stderr: log.New(options.Stderr, "", 0)}
	root := p.rootCommand()
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra would read os.Args.
	understood := false
	root.PersistentPreRun = func(*cobra.Command, []string) { understood = true }

	defer p.askToWait(ctx)()

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !understood:
		p.stderr.Printf("Error: %v\nRun `%s --help` for usage.", err, command.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		p.stderr.Print("Interrupted.")
		return exitInterrupted
	}
	p.stderr.Print("Error: ", err)
	if _, hit := errors.AsType[*review.HitError](err); hit {
		return exitGateHit
	}
	return exitFailure
}

// askToWait explains why an interrupt does not end a renewal. After stop, it writes nothing.
func (p *program) askToWait(ctx context.Context) (stop func()) {
	said := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(said)
		if vsaauth.Renewing() {
			p.stderr.Print(vsaauth.PleaseWait)
		}
	})
	return func() {
		if !cancel() {
			<-said
		}
	}
}

func (p *program) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:     "terraform-provider-vsa",
		Version: p.Version,
		Long: "The Terraform provider for Kaseya VSA 9. Terraform starts it by itself; the commands below are for you.\n\n" +
			"They do not read the provider block. They take its VSA_* variables, and flags, which outrank those.\n" +
			"Secrets have no flag, since other users can see a command line: " + secretVariables() + ".\n\n" +
			"With -debug alone it serves the plugin for a debugger, and prints the variable that attaches Terraform to it.",
		Example: `  export VSA_URL=https://vsa.example.com VSA_CLIENT_ID=173021324525131 VSA_REDIRECT_URI=https://localhost:1002/
  read -rs VSA_CLIENT_SECRET && export VSA_CLIENT_SECRET
  terraform-provider-vsa login
  terraform-provider-vsa check`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
	}
	root.SetOut(p.Stdout)
	root.SetErr(p.Stderr)
	addSettingFlags(root)
	root.AddCommand(p.loginCommand(), p.statusCommand(), p.checkCommand(), p.exportCommand(), p.reviewCommand())
	return root
}

// noArguments is cobra.NoArgs without the quotation: a stray argument may be a code or a secret.
func noArguments(command *cobra.Command, args []string) error {
	if len(args) > 0 {
		return errors.New(command.Name() + " takes flags only")
	}
	return nil
}

func (p *program) warn(err error) { p.stderr.Print("Warning: ", err) }

func (p *program) printText(text string) error {
	_, err := io.WriteString(p.Stdout, text)
	return err
}

func (p *program) printJSON(value any) error {
	encoder := json.NewEncoder(p.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
