// Package plugin serves the provider to Terraform: the process, its signals, and the wrappers around the protocol.
package plugin

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Requested reports whether the program is to serve the plugin. Terraform sets the cookie, so someone who runs it bare gets its help.
func Requested() bool {
	return debugging() || len(os.Args) == 1 && os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != ""
}

// Serve runs the plugin until Terraform is done with it, and returns the exit code.
func Serve(options provider.Options) int {
	options.Command = parentCommand()
	server := NewServer(options)
	if debugging() {
		return serveForDebugger(server)
	}
	paceCollector()
	if !logsAreRead() {
		server = quiet(server)
	}
	abandoned := whenAbandoned()
	askToWaitOnInterrupt()
	// Terraform's end of the log pipes closes if it dies first.
	signal.Ignore(syscall.SIGPIPE)
	served := make(chan error, 1)
	go func() { served <- tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return server }) }()

	defer vsaauth.Settle()
	select {
	case <-abandoned:
		return 1
	case err := <-served:
		if err != nil {
			fmt.Fprintln(os.Stderr, err)
			return 1
		}
		return 0
	}
}

// askToWaitOnInterrupt warns against a second Ctrl-C, on which Terraform kills the plugin. It writes
// to the terminal itself, since Terraform shows a provider's words only once the call has ended.
func askToWaitOnInterrupt() {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		if <-interrupts; !vsaauth.Renewing() {
			return
		}
		device := "/dev/tty"
		if runtime.GOOS == "windows" {
			device = "CONOUT$"
		}
		if terminal, err := os.OpenFile(device, os.O_WRONLY, 0); err == nil {
			_, _ = fmt.Fprintf(terminal, "\n%s\n", vsaauth.PleaseWait)
			_ = terminal.Close()
		}
	}()
}

// whenAbandoned outlasts the first SIGTERM or SIGHUP for as long as Terraform
// does. A runner that cancels a job may signal the whole process group, and
// Terraform, stopping gracefully, still saves a token that it is handed. The
// plugin library treats Ctrl-C alike.
func whenAbandoned() <-chan struct{} {
	signals, abandoned, terraform := make(chan os.Signal, 1), make(chan struct{}), os.Getppid()
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		defer close(abandoned)
		<-signals
		for os.Getppid() == terraform {
			select {
			case <-signals:
				return
			case <-time.After(100 * time.Millisecond):
			}
		}
	}()
	return abandoned
}

func debugging() bool {
	return len(os.Args) == 2 && slices.Contains([]string{"-debug", "--debug", "-debug=true", "--debug=true"}, os.Args[1])
}

// serveForDebugger prints TF_REATTACH_PROVIDERS, and serves any number of Terraform's commands until Ctrl-C.
func serveForDebugger(server Server) int {
	defer vsaauth.Settle()
	if err := tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return server }, tf6server.WithManagedDebug()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}
