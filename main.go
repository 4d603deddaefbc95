// Command terraform-provider-vsa is the Terraform provider for Kaseya VSA 9.
// Started by Terraform it serves the plugin; otherwise it runs a command.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/cli"
	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/release"
	_ "terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

func main() {
	if plugin.Requested() {
		os.Exit(plugin.Serve(provider.Options{Version: release.Version}))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	code := cli.Run(ctx, os.Args[1:], cli.Options{Version: release.Version, Getenv: os.Getenv, Now: time.Now, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr})
	stop()
	os.Exit(code)
}
