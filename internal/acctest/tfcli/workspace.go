package tfcli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// ProviderName is the name that Terraform expects of the provider's program.
const ProviderName = "terraform-provider-vsa"

// Variables that the provider in package clocked reads.
const (
	// ClockVariable holds how far ahead of real time it runs, like 31m.
	ClockVariable = "TFCLI_CLOCK_OFFSET"
	// UsageVariable names a folder in which each process notes its peak memory and processor time.
	UsageVariable = "TFCLI_USAGE_DIR"
)

// Workspace is a configuration's folder and the environment that commands run in there.
type Workspace struct {
	CLI string
	Dir string
	Env map[string]string
}

// NewWorkspace passes on nothing of this process's environment but what programs need to start.
func NewWorkspace(cli, dir, home string) *Workspace {
	w := &Workspace{CLI: cli, Dir: dir, Env: map[string]string{"CHECKPOINT_DISABLE": "1", "TF_IN_AUTOMATION": "1", "TF_CLI_ARGS": "-no-color"}}
	for _, name := range []string{"PATH", "SystemRoot", "TMPDIR", "TEMP", "TMP"} {
		w.Env[name] = os.Getenv(name)
	}
	w.SetHome(home)
	return w
}

// HomeVariables returns what makes a folder the home on each operating system.
func HomeVariables(home string) map[string]string {
	return map[string]string{
		"HOME": home, "USERPROFILE": home, "XDG_CONFIG_HOME": filepath.Join(home, ".config"), "APPDATA": filepath.Join(home, "AppData"),
	}
}

// SetHome moves the workspace to another home folder, as if to another machine.
func (w *Workspace) SetHome(home string) {
	for name, value := range HomeVariables(home) {
		w.Env[name] = value
	}
}

// Setenv takes variables as NAME=value.
func (w *Workspace) Setenv(variables ...string) {
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		w.Env[name] = value
	}
}

// UseProviderIn has the CLI run the provider in dir, with no init.
func (w *Workspace) UseProviderIn(dir string) error {
	w.Env["TF_CLI_CONFIG_FILE"] = filepath.Join(w.Dir, "override.tfrc")
	return w.Write("override.tfrc", fmt.Sprintf("provider_installation {\n  dev_overrides {\n    %q = %q\n  }\n}\n", provider.Address, dir))
}

// Write puts a file in the workspace.
func (w *Workspace) Write(name, content string) error {
	return os.WriteFile(filepath.Join(w.Dir, name), []byte(content), 0o600)
}

// Command prepares any program to run in the workspace.
func (w *Workspace) Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = w.Dir
	for name, value := range w.Env {
		command.Env = append(command.Env, name+"="+value)
	}
	return command
}

// Terraform runs the CLI, and returns all that it printed.
func (w *Workspace) Terraform(ctx context.Context, args ...string) (string, error) {
	output, err := w.Command(ctx, w.CLI, args...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s %s: %w", filepath.Base(w.CLI), strings.Join(args, " "), err)
	}
	return string(output), err
}

// FileURL returns the token_store for a folder.
func FileURL(dir string) string {
	return "file:///" + strings.NewReplacer("%", "%25", "#", "%23", "?", "%3F").Replace(strings.TrimPrefix(filepath.ToSlash(dir), "/"))
}
