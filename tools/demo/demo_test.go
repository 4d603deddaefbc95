package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
)

const example = "../../examples/onboarding"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestDemo(t *testing.T) {
	programs, err := obtainPrograms(t.Context(), t.TempDir())
	must(t, err)
	// The home folder moves only now, because the build needs Go's caches.
	home := t.TempDir()
	for name, value := range tfcli.HomeVariables(home) {
		t.Setenv(name, value)
	}
	t.Setenv("CI", "true")

	t.Run("passes on a CI runner and leaves the home folder empty", func(t *testing.T) {
		must(t, play(t.Context(), t.Output(), programs, example, t.TempDir()))
		if left, err := os.ReadDir(home); err != nil || len(left) > 0 {
			t.Errorf("the home folder holds %v, %v", left, err)
		}
	})

	t.Run("fails when Terraform succeeds but a claim is false", func(t *testing.T) {
		other := t.TempDir()
		must(t, copyExample(example, other))
		must(t, os.WriteFile(filepath.Join(other, "customers.yaml"), []byte("{}"), 0o600))
		if err := play(t.Context(), t.Output(), programs, other, t.TempDir()); err == nil || !strings.Contains(err.Error(), "does not confirm that VSA has") {
			t.Errorf("with no customers: got %v", err)
		}
	})
}
