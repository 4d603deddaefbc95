// Package tfcli runs the real Terraform or OpenTofu CLI against the simulator,
// away from the user's own files. The tests, the demo and the benchmarks share
// it, and the provider binary does not import it.
package tfcli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/hashicorp/go-version"
	"github.com/hashicorp/hc-install/product"
	"github.com/hashicorp/hc-install/releases"
)

// CLIVariable names the CLI to use. terraform-plugin-testing reads it too.
const CLIVariable = "TF_ACC_TERRAFORM_PATH"

// Release is the Terraform that is fetched when there is no CLI: the oldest line with write-only arguments.
func Release() *releases.ExactVersion {
	return &releases.ExactVersion{Product: product.Terraform, Version: version.Must(version.NewVersion("1.11.4"))}
}

// FindCLI returns the CLI that CLIVariable names, else terraform or tofu from
// PATH. With none of them it fetches the release into dir.
func FindCLI(ctx context.Context, release *releases.ExactVersion, dir string) (string, error) {
	if chosen := os.Getenv(CLIVariable); chosen != "" {
		found, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("%s names no program: %w. Correct it, or unset it to use terraform or tofu from PATH", CLIVariable, err)
		}
		return filepath.Abs(found) // Commands run in other folders.
	}
	for _, name := range []string{"terraform", "tofu"} {
		if found, err := exec.LookPath(name); err == nil {
			return found, nil
		}
	}
	release.InstallDir = dir
	fetched, err := release.Install(ctx)
	// hc-install v0.10.0 drops the error from a bad archive, and fails only when it finds nothing unpacked.
	if missing, ok := errors.AsType[*fs.PathError](err); ok && missing.Op == "chmod" && errors.Is(err, fs.ErrNotExist) {
		err = errors.New("the download was cut short or did not match its checksum")
	}
	if err != nil {
		return "", fmt.Errorf("neither terraform nor tofu is on PATH, and fetching Terraform %s failed: %w. Install one of them, 1.11 or later", release.Version, err)
	}
	return fetched, nil
}

// Build compiles a package of this module into dir, and returns the program's path.
// It takes its tags from GOFLAGS, as the caller's own build did, so the two share the build cache.
func Build(ctx context.Context, pkg, dir, name string) (string, error) {
	program := filepath.Join(dir, Executable(name))
	const module = "terraform.local/community/terraform-provider-vsa"
	if output, err := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program, module+pkg).CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return program, nil
}

// Executable returns the name of a program's file on this operating system.
func Executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}
