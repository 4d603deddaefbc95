package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const repository = "../../.."

// shellBlock returns the first block of shell commands in a page of the manual that holds the given text.
func shellBlock(t reporter, page, holding string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(repository, page))
	must(t, err)
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		if strings.Contains(block[1], holding) {
			return block[1]
		}
	}
	t.Fatalf("%s has no shell block with %q", page, holding)
	return ""
}

// shell runs commands as a reader of the manual would, with the given folders first on PATH.
func (p *project) shell(commands string, folders ...string) output {
	p.t.Helper()
	p.Env["PATH"] = strings.Join(append(folders, p.Env["PATH"]), string(os.PathListSeparator))
	prelude := fmt.Sprintf("terraform() { command '%s' \"$@\"; }\n", p.CLI)
	printed, err := p.Command(p.t.Context(), "sh", "-ec", prelude+commands).CombinedOutput()
	if err != nil {
		p.t.Fatalf("%v\n%s", err, printed)
	}
	return output{p.t, string(printed)}
}

func TestTheGuidesConsoleChangesWork(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), "")
	p.shell(shellBlock(t, "contributing/simulator.md", "Retire a machine"), filepath.Dir(simulatorProgram)).says(`"OrgName": "Quill Ltd"`)

	user := named(p, p.sim.Users, "servicedesk")
	_, agentStays := p.sim.Agents.Named("dock01.warehouse.root.pinecrest")
	named(p, p.sim.Departments, "pinecrest.finance")
	equal(t, "scopes, disabled, agent stays", fmt.Sprint(len(user.ScopeIDs), user.Disabled, agentStays), "2 true false")
}

func TestTheGuidesMockDefaultsWork(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.fromExample("mock-provider")
	// Every type's example joins in, so that a new type cannot lack its defaults.
	must(t, p.Write("resources.tf", p.asModules("resources")))
	p.run("get")
	p.run("test").says("1 passed, 0 failed")
	equal(t, "requests", len(p.sim.Requests()), 0)

	must(t, p.Write("main.tftest.hcl", "mock_provider \"vsa\" {}\nrun \"without_defaults\" {}\n"))
	p.exits(1, "test").says("is not an id")
}
