package export

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// address names a block at the top of a configuration.
type address struct {
	data            bool
	typeName, label string
}

func (a address) String() string {
	if a.data {
		return "data." + a.typeName + "." + a.label
	}
	return a.typeName + "." + a.label
}

// addressIn returns the address that a traversal starts with, and the steps after it.
func addressIn(steps hcl.Traversal) (a address, after hcl.Traversal) {
	name := func() (name string) {
		if len(steps) > 0 {
			switch step := steps[0].(type) {
			case hcl.TraverseRoot:
				name = step.Name
			case hcl.TraverseAttr:
				name = step.Name
			}
			steps = steps[1:]
		}
		return name
	}
	if a.typeName = name(); a.typeName == "data" {
		a.data, a.typeName = true, name()
	}
	a.label = name()
	return a, steps
}

// folder is the configuration that an export is written into.
type folder struct {
	dir, server string
	// contents holds every configuration file, by name. own marks those that the export wrote.
	contents map[string]string
	own      map[string]bool
	// blocks are the export's. added holds what else is in its files, by file.
	blocks []*block
	added  map[string][]string
	// preambles hold the comments above the header of its files, such as a licence.
	preambles map[string]string
	// released are the objects whose id stands above a removed block.
	released []key
	// unseen are the addresses in unseenFile.
	unseen map[address]bool

	// The rest is about all files.

	declared map[address]bool
	imports  []importBlock
	// modules holds the body of each module block, by name.
	modules map[string]hcl.Body
	// setsScopes marks the users' blocks that have scope_ids.
	setsScopes map[address]bool
	// moves maps the address that a moved block leaves to its new one. A removed block gives the zero address.
	moves map[address]address
	// mayManage is set if there is a module, or a resource of this provider.
	hasBackend, mayManage bool
	requirement
}

// importBlock is one with a fixed ID. to is the zero address if it leads into a module or has a key.
type importBlock struct {
	to           address
	typeName, id string
}

var topLevel = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{
	{Type: "resource", LabelNames: []string{"type", "name"}}, {Type: "data", LabelNames: []string{"type", "name"}},
	{Type: "module", LabelNames: []string{"name"}}, {Type: "provider", LabelNames: []string{"name"}},
	{Type: "import"}, {Type: "moved"}, {Type: "removed"}, {Type: "terraform"},
}}

// openFolder reads the configuration in dir. With create, it makes the folder if need be.
func openFolder(dir, server string, create bool) (*folder, error) {
	f := &folder{
		dir: dir, server: server, contents: map[string]string{}, own: map[string]bool{}, added: map[string][]string{},
		declared: map[address]bool{}, moves: map[address]address{}, unseen: map[address]bool{},
		preambles: map[string]string{}, modules: map[string]hcl.Body{}, setsScopes: map[address]bool{},
	}
	if create {
		if err := os.MkdirAll(dir, 0o750); err != nil {
			return nil, advice.Errorf("cannot make the folder for the export: %w", err).Next("Give --out a folder that you may write to.")
		}
	}
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	for _, entry := range entries {
		name := entry.Name()
		if kind := filepath.Ext(strings.TrimSuffix(name, ".json")); err == nil && (kind == ".tf" || kind == ".tofu") && name[0] != '.' && !entry.IsDir() {
			err = f.read(name)
		}
	}
	if err != nil && advice.NextStep(err) == "" {
		err = advice.Errorf("cannot read the configuration in %s: %w", dir, err).Next("Mend that, or choose another folder with --out.")
	}
	return f, err
}

func (f *folder) read(name string) error {
	source, err := os.ReadFile(filepath.Join(f.dir, name))
	if err != nil {
		return err
	}
	f.contents[name] = string(source)
	var file *hcl.File
	var diags hcl.Diagnostics
	if strings.HasSuffix(name, ".json") {
		file, diags = json.Parse(source, name)
	} else {
		file, diags = hclsyntax.ParseConfig(source, name, hcl.InitialPos)
	}
	if diags.HasErrors() {
		return diags
	}
	if body, native := file.Body.(*hclsyntax.Body); native {
		if err := f.takeIfOwn(name, body); err != nil {
			return err
		}
	}
	content, _, diags := file.Body.PartialContent(topLevel)
	if diags.HasErrors() {
		return diags
	}
	for _, b := range content.Blocks {
		f.note(b)
	}
	return nil
}

func (f *folder) note(b *hcl.Block) {
	switch b.Type {
	case "resource", "data":
		f.declared[address{b.Type == "data", b.Labels[0], b.Labels[1]}] = true
		f.mayManage = f.mayManage || b.Type == "resource" && kindNamed(b.Labels[0]) != nil
		if kindNamed(b.Labels[0]) == users {
			f.setsScopes[address{b.Type == "data", b.Labels[0], b.Labels[1]}] = !argument(b.Body, "scope_ids").Range().Empty()
		}
	case "module":
		f.mayManage, f.modules[b.Labels[0]] = true, b.Body
	case "provider":
		f.configured = f.configured || b.Labels[0] == localName
	case "terraform":
		f.noteSettings(b.Body)
	case "moved", "removed":
		if from := plainAddress(argument(b.Body, "from")); from != (address{}) && !f.unseen[from] {
			f.moves[from] = plainAddress(argument(b.Body, "to"))
		}
	case "import":
		if imported, fixed := readImport(b.Body); fixed {
			f.imports = append(f.imports, imported)
		}
	}
}

// managesByHand reports whether there is a module, or a resource that is neither the export's nor imported. Only a state has their ids.
func (f *folder) managesByHand() bool {
	known := map[address]bool{}
	for _, b := range f.blocks {
		known[b.address] = b.id != "" || b.unmarked
	}
	for _, imported := range f.imports {
		known[imported.to] = true
	}
	for a := range f.declared {
		if kind := kindNamed(a.typeName); !a.data && kind != nil && kind.Exported() && !known[a] {
			return true
		}
	}
	return len(f.modules) > 0
}

func readImport(body hcl.Body) (imported importBlock, fixed bool) {
	to := argument(body, "to")
	steps, _ := hcl.AbsTraversalForExpr(to)
	for len(steps) > 0 && kindNamed(imported.typeName) == nil {
		a, _ := addressIn(steps)
		imported.typeName, steps = a.typeName, steps[1:]
	}
	kind := kindNamed(imported.typeName)
	if kind == nil {
		return imported, false
	}
	if imported.to, imported.id = plainAddress(to), literal(argument(body, "id")); imported.id == "" {
		imported.id = kind.Identity.ImportID(literals(argument(body, "identity")))
	}
	return imported, imported.id != ""
}

// argument returns the expression of one of a body's arguments, which is null if it is unset.
func argument(body hcl.Body, name string) hcl.Expression {
	content, _, _ := body.PartialContent(&hcl.BodySchema{Attributes: []hcl.AttributeSchema{{Name: name}}})
	if attribute := content.Attributes[name]; attribute != nil {
		return attribute.Expr
	}
	return hcl.StaticExpr(cty.NullVal(cty.String), hcl.Range{})
}

// plainAddress returns the zero address for anything but TYPE.NAME.
func plainAddress(expression hcl.Expression) address {
	steps, _ := hcl.AbsTraversalForExpr(expression)
	if a, after := addressIn(steps); len(after) == 0 && a.typeName != "module" {
		return a
	}
	return address{}
}

// literal returns a string or a number that needs no variable, or "".
func literal(expression hcl.Expression) string {
	switch value, diags := expression.Value(nil); {
	case diags.HasErrors() || value.IsNull():
	case value.Type() == cty.String:
		return value.AsString()
	case value.Type() == cty.Number:
		return value.AsBigFloat().Text('f', -1)
	}
	return ""
}

// literals returns the entries of an object, each as literal does.
func literals(expression hcl.Expression) map[string]string {
	pairs, _ := hcl.ExprMap(expression)
	all := map[string]string{}
	for _, pair := range pairs {
		all[literal(pair.Key)] = literal(pair.Value)
	}
	return all
}
