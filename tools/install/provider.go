package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/hashicorp/go-version"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// impliedMirror is a folder that both Terraform and OpenTofu search with no CLI configuration.
func impliedMirror() (string, error) {
	if runtime.GOOS == "windows" {
		appData, err := os.UserConfigDir()
		return filepath.Join(appData, "terraform.d", "plugins"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".terraform.d", "plugins"), err
}

func installProvider(out io.Writer, built, mirror, number string) error {
	installed, err := tfcli.AddToMirror(mirror, number, filepath.Join(built, tfcli.Executable(tfcli.ProviderName)))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, `Installed %[1]s %[2]s, for terraform init and tofu init:
  %[3]s

A .terraform.lock.hcl pins the build that it first saw. In a folder that used another build of %[2]s, accept this one with:
  terraform providers lock -fs-mirror="%[4]s" %[1]s
In one that used another version, run terraform init -upgrade.
This build is on this machine alone. For a lock file that a team or a pipeline shares, use make mirror.

`, provider.Address, number, installed, mirror)

	others, err := os.ReadDir(filepath.Join(mirror, provider.Address))
	for _, other := range others {
		if isLater(other.Name(), number) {
			fmt.Fprintf(out, "Version %s is installed too, and init prefers it. To use this build, ask for version = %q in required_providers.\n\n", other.Name(), number)
		}
	}
	return err
}

func isLater(name, number string) bool {
	other, err := version.NewSemver(name)
	return err == nil && other.GreaterThan(version.Must(version.NewSemver(number)))
}
