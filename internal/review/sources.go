package review

import (
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// A new object's id is unknown in a plan. To name it all the same, its reference is followed through the configuration.

// module is one instance of a module.
type module struct {
	// blocks is nil once its call is gone.
	blocks *moduleBlocks
	parent *module
	call   moduleCall
	key    string
	// path is its address without keys, and ends in a dot.
	path      string
	children  map[string]*instances[*module]
	resources map[string]*instances[*instance]
}

// instances are those of one block.
type instances[T any] struct {
	all   []T
	byKey map[string]T
	// unknown holds, for an attribute, those of all that do not know it.
	unknown map[string][]T
}

func addInstance[T any](blocks map[string]*instances[T], name, key string, value T) {
	if blocks[name] == nil {
		blocks[name] = &instances[T]{byKey: map[string]T{}, unknown: map[string][]T{}}
	}
	blocks[name].all, blocks[name].byKey[key] = append(blocks[name].all, value), value
}

func newModule(blocks *moduleBlocks) *module {
	return &module{blocks: blocks, children: map[string]*instances[*module]{}, resources: map[string]*instances[*instance]{}}
}

// descend returns the module instance at an address.
func (m *module) descend(address []step) *module {
	if len(address) < 2 {
		return m
	}
	name, key := address[1].name, address[1].key
	if m.children[name] == nil || m.children[name].byKey[key] == nil {
		child := newModule(nil)
		if child.parent, child.key, child.path = m, key, m.path+"module."+name+"."; m.blocks != nil {
			child.call = m.blocks.Calls[name]
			child.blocks = child.call.Module
		}
		addInstance(m.children, name, key, child)
	}
	return m.children[name].byKey[key].descend(address[2:])
}

// instance is one instance of a resource or a deferred data source, of any provider.
type instance struct {
	in    *module
	block *resourceBlock
	// local is its block's address in the module.
	local, key string
	after      effect.Value
	// change is nil unless it is a resource of this provider.
	change *effect.Change
}

// Sets implements effect.Configuration.
func (i *instance) Sets(argument string) bool {
	return i.block.Expressions[argument] != nil && string(i.block.Expressions.get(argument).Constant) != "null"
}

// Sources implements effect.Configuration.
func (i *instance) Sources(argument string, limit int) (sources []effect.Source, usesLocal bool) {
	s := search{limit: limit}
	from := place{in: i.in, key: i.key, forEach: &i.block.ForEach, siblings: len(i.in.resources[i.local].all)}
	if !s.follow(i.block.Expressions.get(argument), from, false) {
		return nil, false
	}
	return s.found, s.usesLocal
}

// place is where an expression is evaluated.
type place struct {
	in *module
	// key, forEach and siblings are those of the block that it is in.
	key      string
	forEach  *expression
	siblings int
}

type search struct {
	found        []effect.Source
	limit, steps int
	usesLocal    bool
}

// follow collects the sources of an expression's unknown parts, and returns false if it cannot be sure to have them all.
// With byKey, a block's instances stand for the one that has the place's key.
func (s *search) follow(e *expression, at place, byKey bool) bool {
	const mostSteps = 1000
	if s.steps++; s.steps > mostSteps {
		return false
	}
	counted := false
	for _, t := range e.traversals() {
		byKey = byKey || len(t) == 2 && t[0].name == "each"
		counted = counted || len(t) == 2 && t[0].name == "count"
	}
	// An index that is computed from count.index is seldom the same one, unless the two blocks have as many instances.
	sameKey := func(count int) bool { return s.limit == 1 && (byKey || counted && count == at.siblings) }
	for _, t := range e.traversals() {
		if len(t) < 2 || !s.followOne(t, at, sameKey) {
			return false
		}
	}
	return true
}

func (s *search) followOne(t []step, at place, sameKey func(count int) bool) bool {
	switch m := at.in; t[0].name {
	case "count", "path", "terraform", "tofu":
		return true
	case "local": // A plan does not hold its expression.
		s.usesLocal = true
		return true
	case "ephemeral":
		return false
	case "each":
		return t[1].name == "key" || at.forEach != nil && s.follow(at.forEach, place{in: m, key: at.key}, true)
	case "var":
		return m.parent == nil || s.follow(m.call.Expressions.get(t[1].name), place{in: m.parent, key: m.key, forEach: &m.call.ForEach}, false)
	case "data":
		return len(t) > 2 && m.resources["data."+t[1].name+"."+t[2].name] == nil
	case "module":
		return m.children[t[1].name] != nil && s.followOutputs(m.children[t[1].name], t, at, sameKey)
	default:
		block := m.resources[t[0].name+"."+t[1].name]
		return block == nil || s.collect(block, t, at, sameKey)
	}
}

// chosen returns the one instance that a reference means, if it means one.
func chosen[T any](block *instances[T], t []step, at place, sameKey func(int) bool) (only T, found bool) {
	if t[1].keyed {
		only, found = block.byKey[t[1].key]
	} else if sameKey(len(block.all)) {
		only, found = block.byKey[at.key]
	}
	return only, found
}

func (s *search) followOutputs(call *instances[*module], t []step, at place, sameKey func(int) bool) bool {
	children := call.all
	if only, found := chosen(call, t, at, sameKey); found {
		children = []*module{only}
	}
	for _, child := range children {
		if child.blocks == nil || len(t) < 3 {
			return false
		}
		output := child.blocks.Outputs[t[2].name].Expression
		if !s.follow(&output, place{in: child}, false) {
			return false
		}
	}
	return true
}

func (s *search) collect(block *instances[*instance], t []step, at place, sameKey func(int) bool) bool {
	attribute := ""
	if len(t) > 2 {
		attribute = t[2].name
	}
	known := func(i *instance) bool {
		return attribute == "" && i.after.Known() || attribute != "" && i.after.Get(attribute).Known()
	}
	candidates, cached := block.unknown[attribute]
	if only, found := chosen(block, t, at, sameKey); found {
		candidates = slices.DeleteFunc([]*instance{only}, known)
	} else if !cached {
		candidates = slices.DeleteFunc(slices.Clone(block.all), known)
		block.unknown[attribute] = candidates
	}
	for _, i := range candidates {
		if i.change == nil || attribute == "" && !i.after.Get("id").Unknown() {
			return false
		}
		if source := (effect.Source{Change: i.change, Attribute: attribute}); !slices.Contains(s.found, source) {
			s.found = append(s.found, source)
		}
		if len(s.found) > s.limit {
			return false
		}
	}
	return true
}
