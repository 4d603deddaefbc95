package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
)

func goBin() (string, error) {
	output, err := exec.CommandContext(context.Background(), "go", "env", "-json", "GOBIN", "GOPATH").Output()
	if err != nil {
		return "", err
	}
	var env struct{ GOBIN, GOPATH string }
	if err := json.Unmarshal(output, &env); err != nil || env.GOBIN != "" {
		return env.GOBIN, err
	}
	if env.GOPATH == "" {
		return "", errors.New("GOPATH is empty")
	}
	return filepath.Join(filepath.SplitList(env.GOPATH)[0], "bin"), nil
}

func installCommands(out io.Writer, built, dir string) error {
	for _, name := range []string{tfcli.ProviderName, "vsasim"} {
		installed := filepath.Join(dir, tfcli.Executable(name))
		if err := tfcli.CopyProgram(filepath.Join(built, tfcli.Executable(name)), installed); err != nil {
			return err
		}
		fmt.Fprintln(out, "Installed the command", installed)
	}
	if found, _ := exec.LookPath(tfcli.ProviderName); filepath.Dir(found) != filepath.Clean(dir) {
		fmt.Fprintf(out, "That folder is not on PATH, or comes after another copy. Add this to your shell's profile:\n  export PATH=\"%s:$PATH\"\n", dir)
	}
	return nil
}
