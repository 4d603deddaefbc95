package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"time"

	"github.com/xhit/go-str2duration/v2"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// command is one thing to ask of a running simulator. It returns what to print.
type command func(context.Context, *vsasim.Remote) (string, error)

func (p process) control(ctx context.Context, name string, args []string) error {
	run, err := p.parseCommand(name, args)
	if err != nil {
		return err
	}
	address, authority := p.getenv("VSA_URL"), p.getenv("VSA_CA_CERTIFICATE")
	if address == "" || authority == "" {
		return errors.New("VSA_URL and VSA_CA_CERTIFICATE must be set: load the variables that the simulator gave when it started")
	}
	remote, err := vsasim.NewRemote(address, authority)
	if err != nil {
		return err
	}
	output, err := run(ctx, remote)
	if err != nil || output == "" {
		return err
	}
	return p.println(output)
}

func (p process) parseCommand(name string, args []string) (command, error) {
	is := func(wanted string, arguments int) bool { return name == wanted && len(args) == arguments }
	switch {
	case is("api", 2):
		return callAPI(args[0], args[1], ""), nil
	case is("api", 3):
		body, err := p.readBody(args[2])
		return callAPI(args[0], args[1], body), err
	case is("consent", 1):
		return func(ctx context.Context, r *vsasim.Remote) (string, error) { return r.Consent(ctx, args[0]) }, nil
	case is("token", 0):
		return func(ctx context.Context, r *vsasim.Remote) (string, error) { return r.IssueRefreshToken(ctx) }, nil
	case is("advance", 1):
		by, err := parseDuration(args[0])
		return silentWith((*vsasim.Remote).Advance, by), err
	case is("expire", 0):
		return silent((*vsasim.Remote).ExpireAccessTokens), nil
	case is("revoke", 0):
		return silent((*vsasim.Remote).RevokeRefreshTokens), nil
	case is("scopes", 0):
		return asJSON((*vsasim.Remote).ScopeMembers), nil
	case is("stats", 0):
		return asJSON((*vsasim.Remote).Stats), nil
	case is("stats", 1) && args[0] == "reset":
		return silent((*vsasim.Remote).ResetRequests), nil
	case is("switches", 0):
		return showSwitches, nil
	case is("switches", 1):
		switches, err := vsasim.ParseSwitches(args[0])
		return silentWith((*vsasim.Remote).SetSwitches, switches), err
	case is("fault", 1) && args[0] == "clear":
		return silent((*vsasim.Remote).ClearFaults), nil
	case name == "fault":
		fault, err := p.parseFault(args)
		return silentWith((*vsasim.Remote).Inject, fault), err
	}
	return nil, fmt.Errorf("unknown command or wrong arguments for %q\n\n%s", name, usage)
}

func silent(do func(*vsasim.Remote, context.Context) error) command {
	return func(ctx context.Context, r *vsasim.Remote) (string, error) { return "", do(r, ctx) }
}

func silentWith[T any](do func(*vsasim.Remote, context.Context, T) error, argument T) command {
	return func(ctx context.Context, r *vsasim.Remote) (string, error) { return "", do(r, ctx, argument) }
}

// parseDuration also takes days, the unit of a refresh token's life.
func parseDuration(text string) (time.Duration, error) {
	duration, err := str2duration.ParseDuration(text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a duration such as 31m, 12h or 61d", text)
	}
	return duration, nil
}

func (p process) parseFault(args []string) (vsasim.Fault, error) {
	var fault vsasim.Fault
	flags := flag.NewFlagSet("vsasim fault", flag.ContinueOnError)
	flags.StringVar(&fault.Method, "method", "", "HTTP method to match; all if empty")
	flags.StringVar(&fault.Path, "path", "", "`prefix` of the path below /api/v1.0; * is one segment, a final $ the end")
	flags.IntVar(&fault.Skip, "skip", 0, "matching requests to let pass first")
	flags.IntVar(&fault.Times, "times", 0, "requests to strike; all of them if 0")
	after := flags.Bool("after", false, "strike after the server has done what was asked")
	flags.DurationVar(&fault.Delay, "delay", 0, "hold the request this long")
	flags.BoolVar(&fault.Drop, "drop", false, "reset the connection")
	flags.IntVar(&fault.Status, "status", 0, "answer with this HTTP status")
	flags.StringVar(&fault.Body, "body", "", "body to send with --status")
	flags.StringVar(&fault.ContentType, "content-type", "", "type of that body; JSON if empty")
	retryAfter := flags.String("retry-after", "", "Retry-After header to send with --status")
	err := p.parse(flags, "Usage: vsasim fault [flags]\n", args)
	if *after {
		fault.When = vsasim.After
	}
	if *retryAfter != "" {
		fault.Header = http.Header{"Retry-After": {*retryAfter}}
	}
	return fault, err
}

func asJSON[T any](get func(*vsasim.Remote, context.Context) (T, error)) command {
	return func(ctx context.Context, r *vsasim.Remote) (string, error) {
		value, err := get(r, ctx)
		if err != nil {
			return "", err
		}
		text, err := json.MarshalIndent(value, "", "  ")
		return string(text), err
	}
}

func showSwitches(ctx context.Context, r *vsasim.Remote) (string, error) {
	switches, err := r.Switches(ctx)
	return switches.Describe(), err
}
