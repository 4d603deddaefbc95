package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (s *stage) signIn(ctx context.Context) error {
	args := []string{"login", "--no-browser"}
	s.echo(s.provider, args...)
	login := s.workspace.Command(ctx, s.provider, args...)
	var summary, prompts strings.Builder
	login.Stdout = &summary
	keyboard, err := login.StdinPipe()
	if err != nil {
		return err
	}
	stderr, err := login.StderrPipe()
	if err != nil {
		return err
	}
	if err := login.Start(); err != nil {
		return err
	}
	screen := io.TeeReader(stderr, &prompts)
	userErr := s.actAsUser(screen, keyboard)
	_, readErr := io.Copy(io.Discard, screen)
	if err := errors.Join(userErr, readErr, login.Wait()); err != nil {
		return fmt.Errorf("%w\n%s", err, &prompts)
	}
	s.quote(summary.String())
	// login also probes the route, with no code, and is refused.
	exchanges := slices.DeleteFunc(s.sim.Requests(), func(r vsasim.Request) bool { return r.Path != "/authorize" || r.Status != http.StatusOK })
	return s.confirm(len(exchanges) == 1 && s.sim.Rotations() == 0, "VSA exchanged one code, and no refresh token is spent yet")
}

// actAsUser opens the address that login prints, chooses Allow, and pastes the address that a browser would end on.
func (s *stage) actAsUser(screen io.Reader, keyboard io.WriteCloser) error {
	defer keyboard.Close()
	for lines := bufio.NewScanner(screen); lines.Scan(); {
		if !strings.HasPrefix(lines.Text(), s.sim.URL()) {
			continue
		}
		address, err := s.sim.Consent(lines.Text())
		if err != nil {
			return err
		}
		s.quote("(The demo opens the consent page, chooses Allow, and pastes the address that it is sent to.)")
		_, err = fmt.Fprintln(keyboard, address)
		return err
	}
	return errors.New("login printed no address of a consent page")
}
