package review

import (
	"encoding/json"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// configuration is the plan's copy of the blocks. Of an expression it has the value, or what that refers to.
type configuration struct {
	Providers map[string]providerBlock `json:"provider_config"`
	Root      moduleBlocks             `json:"root_module"`
}

type providerBlock struct {
	Name        string      `json:"name"`
	FullName    string      `json:"full_name"`
	Module      string      `json:"module_address"`
	Expressions expressions `json:"expressions"`
}

type moduleBlocks struct {
	Resources []resourceBlock       `json:"resources"`
	Calls     map[string]moduleCall `json:"module_calls"`
	Outputs   map[string]struct {
		Expression expression `json:"expression"`
	} `json:"outputs"`
	Variables map[string]struct {
		Sensitive bool `json:"sensitive"`
	} `json:"variables"`

	byAddress map[string]*resourceBlock
}

type resourceBlock struct {
	Address     string      `json:"address"`
	Expressions expressions `json:"expressions"`
	ForEach     expression  `json:"for_each_expression"`
}

type moduleCall struct {
	Expressions expressions   `json:"expressions"`
	ForEach     expression    `json:"for_each_expression"`
	Module      *moduleBlocks `json:"module"`
}

// expressions are decoded on demand: another provider's nested blocks have other shapes, and most are never asked for.
type expressions map[string]*lazyExpression

type lazyExpression struct {
	data []byte
	expression
}

func (e *lazyExpression) UnmarshalJSON(data []byte) error {
	e.data = append([]byte{}, data...)
	return nil
}

func (all expressions) get(argument string) *expression {
	e := all[argument]
	if e == nil {
		return &expression{}
	}
	if e.data != nil {
		_ = json.Unmarshal(e.data, &e.expression) // A nested block is no expression, and stays empty.
		e.data = nil
	}
	return &e.expression
}

type expression struct {
	Constant   json.RawMessage `json:"constant_value"`
	References []string        `json:"references"`

	parsed [][]step
}

// traversals returns what the expression refers to. Terraform follows each reference with its shorter forms, which are left out.
func (e *expression) traversals() [][]step {
	if e.parsed == nil {
		for i, reference := range e.References {
			if i == 0 || !within(e.References[i-1], reference) {
				e.parsed = append(e.parsed, steps(reference))
			}
		}
	}
	return e.parsed
}

// within reports whether an address names a part of another.
func within(address, outer string) bool {
	rest, found := strings.CutPrefix(address, outer)
	return found && rest != "" && (rest[0] == '.' || rest[0] == '[')
}

func (m *moduleBlocks) resource(address string) *resourceBlock {
	if m.byAddress == nil {
		m.byAddress = map[string]*resourceBlock{}
		for i := range m.Resources {
			m.byAddress[m.Resources[i].Address] = &m.Resources[i]
		}
	}
	return m.byAddress[address]
}

// step is a name in an address, with the key that follows it, if one does.
type step struct {
	name, key string
	keyed     bool
}

// steps splits an address or a reference. It returns nil for what is neither.
func steps(address string) (all []step) {
	traversal, diags := hclsyntax.ParseTraversalAbs([]byte(address), "", hcl.InitialPos)
	if diags.HasErrors() {
		return nil
	}
	for _, part := range traversal {
		switch part := part.(type) {
		case hcl.TraverseRoot:
			all = append(all, step{name: part.Name})
		case hcl.TraverseAttr:
			all = append(all, step{name: part.Name})
		case hcl.TraverseIndex:
			last := &all[len(all)-1]
			if last.keyed = true; part.Key.Type() == cty.String {
				last.key = part.Key.AsString()
			} else if part.Key.Type() == cty.Number {
				last.key = part.Key.AsBigFloat().Text('f', 0)
			}
		}
	}
	return all
}
