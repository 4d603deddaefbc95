// Command clocked is the provider with a clock that tests can move along with
// the simulator's, and with a note of what it used for the benchmarks.
package main

import (
	"context"
	"os"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/cli"
	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	_ "terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

func main() {
	offset, _ := time.ParseDuration(os.Getenv("TFCLI_CLOCK_OFFSET")) // Unset means none.
	now := func() time.Time { return time.Now().Add(offset) }
	var code int
	if plugin.Requested() {
		code = plugin.Serve(provider.Options{Version: "test", Now: now})
	} else {
		code = cli.Run(context.Background(), os.Args[1:], cli.Options{Version: "test", Getenv: os.Getenv, Now: now, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr})
	}
	if dir := os.Getenv("TFCLI_USAGE_DIR"); dir != "" {
		noteUsage(dir)
	}
	os.Exit(code)
}
