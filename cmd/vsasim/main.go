// Command vsasim runs a simulated Kaseya VSA 9 server on loopback, and controls one that is running.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
)

const usage = `Usage:
  vsasim [flags]            serve until interrupted
  vsasim api METHOD PATH [BODY]
                            call the REST API as another administrator; a BODY of - is read from standard input
  vsasim scopes             print each scope's organizations, machine groups and users as JSON
  vsasim consent URL        sign in and allow; print the address the browser would land on
  vsasim token              print a bootstrap refresh token
  vsasim advance DURATION   move the clock forward, such as 31m or 61d
  vsasim expire             end every access token
  vsasim revoke             end every refresh token
  vsasim stats [reset]      print request counts as JSON, or start them afresh
  vsasim switches [LIST]    print the switches and their effects, or set them to a comma-separated list
  vsasim fault [flags]      disturb matching requests; see vsasim fault --help
  vsasim fault clear        remove every fault

The commands find the simulator through VSA_URL and VSA_CA_CERTIFICATE.
`

// process is what the program takes from the operating system.
type process struct {
	getenv         func(string) string
	stdin          io.Reader
	stdout, stderr io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := process{os.Getenv, os.Stdin, os.Stdout, os.Stderr}.run(ctx, os.Args[1:])
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "vsasim:", err)
		os.Exit(1)
	}
}

func (p process) run(ctx context.Context, args []string) error {
	switch {
	case len(args) == 0 || strings.HasPrefix(args[0], "-"):
		return p.serve(ctx, args)
	case args[0] == "help":
		return p.serve(ctx, []string{"--help"})
	default:
		return p.control(ctx, args[0], args[1:])
	}
}

func (p process) println(text string) error {
	_, err := fmt.Fprintln(p.stdout, text)
	return err
}

// parse reads flags, and prints the help only when asked, so that a mistake gets one line.
func (p process) parse(flags *flag.FlagSet, help string, args []string) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		_ = p.println(help + "\nFlags:")
		flags.SetOutput(p.stdout)
		flags.PrintDefaults()
	case err == nil && flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; see vsasim --help", flags.Arg(0))
	}
	return err
}
