package cli

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"

	"github.com/pkg/browser"
	"golang.org/x/term"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// askConsent sends the user to the consent page and returns the code that comes
// first, from the browser or from standard input. Someone at a terminal may paste again after a slip.
func (p *program) askConsent(ctx context.Context, oauth *vsaauth.OAuth, openBrowser, atTerminal bool) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	got, err := p.awaitRedirect(ctx, oauth, rand.Text(), readLines(ctx, p.Stdin), openBrowser, atTerminal)
	return got.code, err
}

func (p *program) awaitRedirect(ctx context.Context, oauth *vsaauth.OAuth, state string, pasted <-chan string, openBrowser, atTerminal bool) (redirect, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	caught, stop := catchRedirect(ctx, oauth.RedirectURI, state)
	defer stop()

	address := oauth.ConsentURL(state)
	p.stderr.Printf("Open this address, sign in to VSA and choose Allow:\n\n%s\n\n", address)
	if caught != nil {
		p.stderr.Print("Waiting for the browser. If it is on another machine, paste here the address that it ends on:")
	} else {
		p.stderr.Printf("The browser then goes to %s, which may fail to load. That is expected.\n"+
			"Within 5 minutes, paste here the address from its address bar, or the code in it:", oauth.RedirectURI)
	}
	opened := make(chan error, 1)
	if openBrowser {
		go func() { opened <- p.openBrowser(address) }() // It may not return until the browser is closed.
	}

	for pasted != nil || caught != nil {
		select {
		case <-ctx.Done():
			return redirect{}, ctx.Err()
		case err := <-opened:
			if err != nil {
				p.stderr.Printf("No browser could be started (%v), so open the address yourself.", err)
			}
		case got := <-caught:
			// Any page or old tab can call a loopback address, and must not end the login.
			if !errors.Is(got.err, errOtherLogin) {
				return got, got.err
			}
			p.warn(got.err)
		case line, more := <-pasted:
			if !more {
				pasted = nil
				continue
			}
			code, err := codeInPaste(line, state)
			if err == nil || !atTerminal || errors.Is(err, errRefused) {
				return redirect{code: code, address: line}, err
			}
			p.warn(err)
		}
	}
	return redirect{}, advice.Errorf("standard input ended before a code came").
		Next("Run login in a terminal, or write the address that the browser ends on to its standard input.")
}

func (p *program) openBrowser(address string) error {
	if p.OpenBrowser != nil {
		return p.OpenBrowser(address)
	}
	// A browser's chatter must not mix with a token on standard output.
	browser.Stdout, browser.Stderr = nil, nil
	return browser.OpenURL(address)
}

// readLines delivers the lines that are not blank. A read cannot be cancelled, so it has a goroutine of its own.
func readLines(ctx context.Context, input io.Reader) <-chan string {
	lines := make(chan string)
	go func() {
		defer close(lines)
		for scanner := bufio.NewScanner(input); input != nil && scanner.Scan(); {
			if lenient.Trim(scanner.Text()) == "" {
				continue
			}
			select {
			case lines <- scanner.Text():
			case <-ctx.Done():
				return
			}
		}
	}()
	return lines
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
