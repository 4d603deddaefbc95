// Command demo takes the real provider through its main job against the
// simulator, in a temporary folder, and fails if the simulator does not bear out what it says.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./tools/demo examples/onboarding")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal("\nThe demo failed: ", err)
	}
}

func run(example string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	work, err := os.MkdirTemp("", "vsa-demo")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)

	fmt.Println("Building the provider, and finding terraform or tofu. With neither on PATH, Terraform is fetched for this run.")
	programs, err := obtainPrograms(ctx, work)
	if err != nil {
		return err
	}
	return play(ctx, os.Stdout, programs, example, work)
}

// programs are the paths of what the demo runs.
type programs struct{ cli, provider string }

func obtainPrograms(ctx context.Context, dir string) (found programs, err error) {
	if found.cli, err = tfcli.FindCLI(ctx, tfcli.Release(), dir); err != nil {
		return found, err
	}
	found.provider, err = tfcli.Build(ctx, "", dir, tfcli.ProviderName)
	return found, err
}
