package plugin

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-shellwords"
	"github.com/shirou/gopsutil/v4/process"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

// parentCommand reads the command line of the CLI that started the plugin. A parent that cannot be read says nothing.
func parentCommand() engine.Command {
	parent := process.Process{Pid: int32(os.Getppid())} //nolint:gosec // A process id fits.
	arguments, err := parent.CmdlineSlice()
	if err != nil || len(arguments) == 0 {
		return engine.Command{}
	}
	return parseCommand(arguments[1:], os.Getenv)
}

// flagsWithValues may take their value from the next argument.
var flagsWithValues = []string{"backup", "exclude", "filter", "generate-config-out", "lock-timeout", "out", "parallelism", "replace", "state", "state-out", "target", "var", "var-file"}

// parseCommand reads arguments as Terraform and OpenTofu do: those of TF_CLI_ARGS come first, and the last of a kind wins.
func parseCommand(arguments []string, getenv func(string) string) engine.Command {
	at := slices.IndexFunc(arguments, func(argument string) bool { return !strings.HasPrefix(argument, "-") })
	if at < 0 {
		return engine.Command{}
	}
	name := arguments[at]
	if !slices.Contains([]string{"plan", "apply", "destroy"}, name) {
		return engine.Command{Destroys: name == "test"}
	}
	own, _ := shellwords.Parse(getenv("TF_CLI_ARGS_" + name)) // The CLI would not have started.
	shared, _ := shellwords.Parse(getenv("TF_CLI_ARGS"))
	switches := map[string]bool{"destroy": name == "destroy", "refresh": true}
	all := slices.Concat(own, shared, arguments[at+1:])
	for i := 0; i < len(all); i++ {
		// What is no flag is a saved plan. It has been decided, so nothing here applies to it.
		if !strings.HasPrefix(all[i], "-") {
			return engine.Command{}
		}
		flag, value, hasValue := strings.Cut(strings.TrimLeft(all[i], "-"), "=")
		if !hasValue && slices.Contains(flagsWithValues, flag) {
			i++
		}
		on, _ := strconv.ParseBool(value)
		switches[flag] = on || !hasValue
	}
	_, targets := switches["target"]
	_, excludes := switches["exclude"]
	return engine.Command{OnlyPlans: name == "plan", Destroys: switches["destroy"], Refreshes: switches["refresh"], SkipsRefresh: !switches["refresh"], Partial: targets || excludes}
}
