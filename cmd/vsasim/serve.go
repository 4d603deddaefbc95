package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// recordedCreateLag is the middle of the 1 to 2 seconds seen on a hosted VSA.
const recordedCreateLag = 1500 * time.Millisecond

func (p process) serve(ctx context.Context, args []string) error {
	var options vsasim.Options
	flags := flag.NewFlagSet("vsasim", flag.ContinueOnError)
	flags.StringVar(&options.Addr, "addr", "127.0.0.1:8443", "loopback `address` to listen on; port 0 picks a free one")
	flags.DurationVar(&options.Latency, "latency", 0, "time added to every request")
	flags.DurationVar(&options.CreateLag, "create-lag", recordedCreateLag, "how long a new organization or machine group answers 404")
	flags.DurationVar(&options.CheckInDelay, "check-in-delay", 3*time.Second, "how long after the stand-in installer has run its agent checks in")
	failing := flags.String("failing-procedure", "", "add a procedure of this `name`, whose every run fails")
	flags.StringVar(&options.RedirectURI, "redirect-uri", vsasim.RedirectURI, "the OAuth client's registered redirect `URI`")
	flags.Func("switches", "comma-separated `list` of switches to turn on, or all", func(list string) (err error) {
		options.Switches, err = vsasim.ParseSwitches(list)
		return err
	})
	organizations := flags.Int("organizations", 0, "`number` of extra organizations")
	agents := flags.Int("agents", 0, "`number` of extra agents, in the group Unnamed.root")
	envFile := flags.String("env-file", "", "write the VSA_* variables to this `path` once listening, instead of printing them")
	if err := p.parse(flags, usage, args); err != nil {
		return err
	}
	if min(*organizations, *agents) < 0 || min(options.Latency, options.CreateLag, options.CheckInDelay) < 0 {
		return errors.New("numbers and durations must not be negative")
	}

	sim, err := vsasim.Start(options)
	if err != nil {
		return err
	}
	defer sim.Close()
	sim.AddOrganizations(*organizations)
	unnamed, _ := sim.MachineGroups.Named("Unnamed.root")
	sim.AddAgents(unnamed.ID, *agents)
	if *failing != "" {
		sim.Procedures.Add(vsasim.Procedure{Name: *failing, Path: "Shared/Tests", Fails: true})
	}

	if *envFile == "" {
		err = p.println(exports(sim.Env()))
	} else {
		err = writeEnvFile(*envFile, sim)
	}
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintln(p.stderr, "vsasim: listening on", sim.URL())
	<-ctx.Done()
	return nil
}
