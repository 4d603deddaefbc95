package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const stateFile = "terraform.tfstate"

// stage is a simulator, and a copy of the example on a machine with an empty home folder.
type stage struct {
	programs
	sim       *vsasim.Server
	workspace *tfcli.Workspace
	out       *log.Logger
	// examples is the folder that holds the example.
	examples string
	// seeded is the number of the simulator's objects before the first step.
	seeded int
}

func play(ctx context.Context, out io.Writer, programs programs, example, work string) error {
	sim, err := vsasim.Start(vsasim.Options{CheckInDelay: 2 * time.Second})
	if err != nil {
		return err
	}
	defer sim.Close()
	s := &stage{programs: programs, examples: filepath.Dir(example), sim: sim, out: log.New(out, "", 0)}
	s.seeded = s.objects()
	s.workspace = tfcli.NewWorkspace(programs.cli, filepath.Join(work, "example"), filepath.Join(work, "home"))
	s.workspace.Setenv(sim.Env()...)
	if err := copyExample(example, s.workspace.Dir); err != nil {
		return fmt.Errorf("cannot copy the example: %w. Run `make demo` at the top of the repository", err)
	}
	s.out.Printf("A simulated VSA 9 server is at %s. The configuration is a copy of %s.", sim.URL(), example)

	for i, step := range steps {
		s.out.Printf("\n%d. %s", i+1, step.title)
		if err := step.run(s, ctx); err != nil {
			return fmt.Errorf("%s: %w", step.title, err)
		}
	}
	s.out.Print("\nDone. The home folder, the tokens and the state were all temporary.")
	return nil
}

// copyExample leaves out the state and the lock file of anyone who has tried the example in place.
func copyExample(from, to string) error {
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		return err
	}
	for _, name := range []string{".terraform", ".terraform.lock.hcl", stateFile} {
		if err := os.RemoveAll(filepath.Join(to, name)); err != nil {
			return err
		}
	}
	return tfcli.CopyModules(from, to)
}

func (s *stage) echo(program string, args ...string) {
	s.out.Printf("   $ %s %s", filepath.Base(program), strings.Join(args, " "))
}

func (s *stage) quote(text string) {
	for line := range strings.Lines(text) {
		s.out.Print("     ", line)
	}
}

// command shows a command line and runs it.
func (s *stage) command(ctx context.Context, program string, args ...string) (string, error) {
	s.echo(program, args...)
	output, err := s.workspace.Command(ctx, program, args...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return string(output), nil
}

var outcome = regexp.MustCompile(`(?m)^(- Installed |No changes\.|(Apply|Destroy) complete!).*`)

// terraform shows only the line that sums up the run.
func (s *stage) terraform(ctx context.Context, args ...string) error {
	output, err := s.command(ctx, s.cli, args...)
	s.quote(outcome.FindString(output))
	return err
}

// confirm makes a claim only if it holds.
func (s *stage) confirm(holds bool, format string, args ...any) error {
	claim := fmt.Sprintf(format, args...)
	if !holds {
		return fmt.Errorf("the simulator does not confirm that %s", claim)
	}
	s.out.Printf("   Confirmed: %s.", claim)
	return nil
}
