// Command clocked is the provider with a clock that tests can move along with
// the simulator's, and with a note of what it used for the benchmarks.
package main

import (
	"os"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	_ "terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

func main() {
	offset, _ := time.ParseDuration(os.Getenv("TFCLI_CLOCK_OFFSET")) // Unset means none.
	code := provider.Serve(provider.Options{Version: "test", Now: func() time.Time { return time.Now().Add(offset) }})
	if dir := os.Getenv("TFCLI_USAGE_DIR"); dir != "" {
		noteUsage(dir)
	}
	os.Exit(code)
}
