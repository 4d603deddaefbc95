//go:build unix

package e2e

import (
	"syscall"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// A terminal signals the whole process group: the CLI and the provider alike.
func TestSignalWhileTheReplyIsOnItsWay(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		config  string
		command []string
		signal  syscall.Signal
		inState bool
	}{
		"Ctrl-C in a plan":         {credential + acme, []string{"plan"}, syscall.SIGINT, false},
		"a cancelled job":          {credential + acme, []string{"plan"}, syscall.SIGTERM, false},
		"a closed terminal":        {credential + acme, []string{"plan"}, syscall.SIGHUP, false},
		"Ctrl-C with state alone":  {stateAlone + acme, []string{"apply", "-auto-approve"}, syscall.SIGINT, true},
		"SIGTERM with state alone": {stateAlone + acme, []string{"apply", "-auto-approve"}, syscall.SIGTERM, true},
	} {
		t.Run(name, func(t *testing.T) {
			p := startStrict(t, vsasim.Switches{}, test.config)
			p.throwaway = test.inState
			p.apply()
			p.expire()
			command, spent, signalled := p.terraform(test.command...), make(chan struct{}), make(chan struct{})
			command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			p.sim.Inject(vsasim.Fault{Path: "/token", Times: 1, When: vsasim.After, Delay: time.Second, Hook: func() { close(spent); <-signalled }})
			p.rotations(1, func() {
				must(t, command.Start())
				<-spent
				must(t, syscall.Kill(-command.Process.Pid, test.signal))
				close(signalled)
				_ = command.Wait() // An interrupted run fails.
			})
			if test.inState {
				p.stateHasLiveToken()
			}
			p.expire()
			p.apply("-lock=false")
		})
	}
}

func TestCtrlCDuringACreateLosesNothing(t *testing.T) {
	appliedBothWays(t, "", func(p *project) {
		p.configure(family)
		command, made, signalled := p.terraform("apply", "-auto-approve"), make(chan struct{}), make(chan struct{})
		command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
		p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", Times: 1, When: vsasim.After, Delay: time.Second, Hook: func() { close(made); <-signalled }})
		must(p.t, command.Start())
		<-made
		must(p.t, syscall.Kill(-command.Process.Pid, syscall.SIGINT))
		close(signalled)
		_ = command.Wait() // An interrupted run fails.
		equal(p.t, "the id in state", p.idOf("vsa_organization.parent"), named(p, p.sim.Organizations, "globex").ID)
		p.settles().says(`servers = "globex.north.root.oslo.servers"`)
	})
}
