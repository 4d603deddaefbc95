package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const examples = "../../../examples"

// Folders of examples that are parts of a configuration, one for each type.
var fragments = map[string]bool{"resources": true, "data-sources": true, "ephemeral-resources": true, "functions": true}

func (p *project) copyExample(name, to string) {
	p.t.Helper()
	must(p.t, os.CopyFS(filepath.Join(p.Dir, to), os.DirFS(filepath.Join(examples, name))))
}

// fromExample makes the project a copy of a whole example.
func (p *project) fromExample(name string) {
	p.t.Helper()
	must(p.t, os.Remove(filepath.Join(p.Dir, "main.tf")))
	p.copyExample(name, ".")
	must(p.t, tfcli.CopyModules(filepath.Join(examples, name), p.Dir))
	p.run("get")
}

func TestEveryExampleApplies(t *testing.T) {
	t.Parallel()
	folders, err := os.ReadDir(examples)
	must(t, err)
	for _, folder := range folders {
		// Actions and lists need a newer CLI, and the tests of actions and of terraform query take them. GitLab's needs its pipeline.
		if !folder.IsDir() || folder.Name() == "actions" || folder.Name() == "list-resources" || folder.Name() == "gitlab" {
			continue
		}
		t.Run(folder.Name(), func(t *testing.T) {
			p := start(t, vsasim.Switches{}, "")
			if folder.Name() == "bucket" {
				p.Env["VSA_TOKEN_STORE"] = p.bucket(t)
			}
			if fragments[folder.Name()] {
				p.configure(p.asModules(folder.Name()))
				p.run("get")
			} else {
				p.fromExample(folder.Name())
			}
			seeded := p.sim.Organizations.Len()
			p.apply().says("Apply complete")
			p.planIsEmpty()
			p.destroy()
			equal(t, "organizations", p.sim.Organizations.Len(), seeded)
		})
	}
}

// asModules makes a module of each example in a folder.
func (p *project) asModules(folder string) (config string) {
	p.t.Helper()
	entries, err := os.ReadDir(filepath.Join(examples, folder))
	must(p.t, err)
	for _, entry := range entries {
		name, arguments := entry.Name(), ""
		p.copyExample(filepath.Join(folder, name), name)
		must(p.t, os.RemoveAll(filepath.Join(p.Dir, name, "import-by-identity.tf"))) // Only a root module may import.
		must(p.t, p.Write(filepath.Join(name, "versions.tf"), provider.Requirements))
		if folder == "resources" && name == "vsa_user" {
			arguments = `initial_password = "an-Example-password-1"`
		}
		config += fmt.Sprintf("module %q {\nsource = \"./%s\"\n%s\n}\n", name, name, arguments)
	}
	return config
}

// The commands in each import.sh name the objects that the example beside it makes.
func TestEveryImportExampleImports(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	modules := p.asModules("resources")
	p.configure(modules)
	p.run("get")
	p.apply()

	scripts, err := filepath.Glob(filepath.Join(p.Dir, "*", "import.sh"))
	must(t, err)
	// The objects around them stay in state, or the plan would refuse to create them again.
	forget := []string{"state", "rm"}
	for _, script := range scripts {
		module := filepath.Base(filepath.Dir(script))
		_, command, _ := strings.Cut(p.read(filepath.Join(module, "import.sh")), "terraform import ")
		address, id, _ := strings.Cut(strings.TrimSpace(command), " ")
		forget = append(forget, "module."+module+"."+address)
		modules += fmt.Sprintf("import {\nto = module.%s.%s\nid = %q\n}\n", module, address, strings.Trim(id, `"`))
	}
	p.run(forget...)
	p.configure(modules)
	p.run("plan").says(fmt.Sprintf("Plan: %d to import", len(scripts)))
}
