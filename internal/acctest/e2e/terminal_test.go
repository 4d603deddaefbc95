//go:build unix

package e2e

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestFirstCtrlCDuringAnExchangeSaysToWait(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, stateAlone)
	spent, heard := make(chan struct{}), make(chan struct{})
	p.sim.Inject(vsasim.Fault{Path: "/token", Times: 1, When: vsasim.After, Hook: func() { close(spent); <-heard }})
	command := p.terraform("apply", "-auto-approve")
	terminal, err := pty.Start(command)
	must(t, err)
	defer func() { _ = terminal.Close() }()
	go func() {
		<-spent
		_, _ = terminal.WriteString("\x03")
	}()

	// The reply is held until the message shows. Without one, the exchange times out and Terraform ends.
	var screen strings.Builder
	for lines := bufio.NewScanner(terminal); !strings.Contains(screen.String(), vsaauth.PleaseWait) && lines.Scan(); {
		screen.WriteString(lines.Text() + "\n")
	}
	close(heard)
	_, _ = io.Copy(io.Discard, terminal)
	_ = command.Wait() // An interrupted run fails.
	output{t, screen.String()}.says(vsaauth.PleaseWait)
	p.stateHasLiveToken()
}
