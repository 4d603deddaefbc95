package plugin

import (
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

func TestACommandLineIsReadAsTheCLIReadsIt(t *testing.T) {
	applies, destroys := engine.Command{Refreshes: true}, engine.Command{Refreshes: true, Destroys: true}
	for _, c := range []struct {
		line, shared, own string
		want              engine.Command
	}{
		{line: "apply -auto-approve", want: applies},
		{line: "-chdir=destroy plan -out saved", want: engine.Command{OnlyPlans: true, Refreshes: true}},
		{line: "destroy -target vsa_scope.it", want: engine.Command{Refreshes: true, Destroys: true, Partial: true}},
		{line: "apply --destroy", want: destroys},
		{line: "apply -destroy=false", want: applies},
		{line: "apply -var -destroy", want: applies},
		{line: "apply -refresh=0", want: engine.Command{SkipsRefresh: true}},
		{line: "apply", own: "-destroy", want: destroys},
		{line: "apply", shared: "-var 'note=a -destroy'", want: applies},
		{line: "apply -refresh=true", shared: "-refresh=false", want: applies},
		{line: "apply saved", own: "-refresh=false"},
		{line: "test -filter=a", want: engine.Command{Destroys: true}},
		{line: "import vsa_scope.it destroy"},
		{line: "-version"},
	} {
		variables := map[string]string{"TF_CLI_ARGS": c.shared, "TF_CLI_ARGS_apply": c.own}
		if got := parseCommand(strings.Fields(c.line), func(name string) string { return variables[name] }); got != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}
