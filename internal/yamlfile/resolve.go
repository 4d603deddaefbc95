package yamlfile

import (
	"fmt"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"
)

// size is what a value amounts to with its aliases written out.
type size struct{ values, bytes int }

// anchored is a value that aliases share, so that it is resolved once.
type anchored struct {
	Value
	size
	height int
}

// resolver turns the parser's nodes into values.
type resolver struct {
	file     *source
	anchors  map[*yaml.Node]anchored
	customer string
	total    size
	// deepest is the greatest depth reached inside the node at hand.
	deepest   int
	pastLimit bool
	faults    Faults
}

func newResolver(file *source) *resolver {
	return &resolver{file: file, anchors: map[*yaml.Node]anchored{}}
}

func (r *resolver) fault(line int, format string, args ...any) {
	if !r.pastLimit {
		r.faults = append(r.faults, Fault{line, r.customer, fmt.Sprintf(format, args...)})
	}
}

// documents returns the first one's value, and checks them all.
func (r *resolver) documents(all []*yaml.Node) (first Value) {
	for i, document := range all {
		value := r.value(document.Content[0], nil, 0)
		if r.customer = ""; i == 0 {
			first = value
		} else {
			r.fault(document.Line, "A second document starts here, and the file may hold only one. Delete the line with ---.")
		}
	}
	return first
}

// count adds to the total, and reports whether the file is still within its limits.
func (r *resolver) count(n *yaml.Node, added size, depth int) bool {
	r.total = size{r.total.values + added.values, r.total.bytes + added.bytes}
	switch r.deepest = max(r.deepest, depth); {
	case depth > MaxDepth:
		r.fault(n.Line, "%s", tooDeepMessage)
	case r.total.values > MaxValues || r.total.bytes > MaxBytes:
		r.fault(n.Line, "With its aliases written out, the file has more than %d values or %d MiB of text by this line. Use fewer aliases, or split the customers over several files.",
			MaxValues, MaxBytes>>20)
	default:
		return !r.pastLimit
	}
	r.pastLimit = true
	return false
}

var tooDeepMessage = fmt.Sprintf("Lists and maps are nested more than %d deep here. Check the brackets and the indentation.", MaxDepth)

// value resolves a node. key is nil unless the node is a map's value.
func (r *resolver) value(n, key *yaml.Node, depth int) (value Value) {
	if n.Kind == yaml.AliasNode {
		return r.alias(n, depth)
	}
	before, deepestBefore := r.total, r.deepest
	if r.deepest = depth; !r.count(n, size{1, len(n.Value)}, depth) {
		return Value{}
	}
	r.checkTag(n)
	switch {
	case n.Kind == yaml.MappingNode:
		value = r.mapping(n, depth)
	case n.Kind == yaml.SequenceNode:
		value = Value{Kind: List, Items: make([]Value, len(n.Content))}
		for i, item := range n.Content {
			value.Items[i] = r.value(item, nil, depth+1)
		}
	case !isNull(n):
		value = Value{Kind: Text, Text: n.Value}
	}
	if isPlain(n) {
		r.checkPlain(n, key != nil && key.Line == n.Line)
	}
	if n.Anchor != "" {
		r.anchors[n] = anchored{value, size{r.total.values - before.values, r.total.bytes - before.bytes}, r.deepest - depth}
	}
	r.deepest = max(r.deepest, deepestBefore)
	return value
}

func (r *resolver) alias(n *yaml.Node, depth int) Value {
	target, complete := r.anchors[n.Alias]
	if !complete {
		r.fault(n.Line, "*%[1]s is inside &%[1]s, which would hold itself. Move the shared settings to an anchor of their own.", excerpt(n.Value))
		return Value{Kind: Map}
	}
	if !r.count(n, target.size, depth+target.height) {
		return Value{}
	}
	return target.Value
}

func unaliased(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// merge is a << key, with the entries that it offers.
type merge struct {
	line    int
	entries []Entry
}

func (r *resolver) mapping(n *yaml.Node, depth int) Value {
	whole := Value{Kind: Map, Entries: make([]Entry, 0, len(n.Content)/2)}
	lines := map[string]int{}
	var merges []merge
	for i := 0; i < len(n.Content) && !r.pastLimit; i += 2 {
		keyNode, valueNode := n.Content[i], n.Content[i+1]
		// Terraform takes two forms of one accented letter for the same key.
		key, isMerge := norm.NFC.String(unaliased(keyNode).Value), keyNode.Tag == "!!merge"
		if depth == 0 {
			r.customer = key
		}
		r.value(keyNode, nil, depth+1)
		value := r.value(valueNode, keyNode, depth+1)
		if on, is := asSwitch(unaliased(valueNode)); is && key == switchKey {
			value = Value{Kind: Bool, Bool: on}
		}
		switch first, repeated := lines[key]; {
		case isMerge:
			merges = append(merges, merge{keyNode.Line, r.offered(keyNode.Line, value)})
		case unaliased(keyNode).Kind != yaml.ScalarNode || key == "" && keyNode.Style == 0:
			r.fault(keyNode.Line, "A key must be a name, and this one is empty, a list or a map. Put text that has brackets or braces in quotes.")
		case repeated && depth == 0:
			r.fault(keyNode.Line, "This customer is on line %d too. Keep one entry, or give each its own key.", first)
		case repeated:
			r.fault(keyNode.Line, "The key %q is on line %d too, in the same map. Keep one, or give each its own key.", excerpt(key), first)
		default:
			lines[key], whole.Entries = keyNode.Line, append(whole.Entries, Entry{key, value})
		}
	}
	whole.Entries = append(whole.Entries, r.inherited(merges, lines)...)
	return whole
}

// offered returns the entries of the map, or the maps, after a << key.
func (r *resolver) offered(line int, value Value) (entries []Entry) {
	maps := []Value{value}
	if value.Kind == List {
		maps = value.Items
	}
	for _, one := range maps {
		if entries = append(entries, one.Entries...); one.Kind != Map {
			r.fault(line, "<< merges maps, and this is not one. Write <<: *name, where &name marks a map.")
		}
	}
	return entries
}

// inherited returns the merged entries that the map has no key for. In a list of maps, the first to have a key wins.
func (r *resolver) inherited(merges []merge, own map[string]int) (entries []Entry) {
	from := map[string]int{}
	for i, m := range merges {
		for _, entry := range m.entries {
			switch first, taken := from[entry.Key]; {
			case own[entry.Key] != 0:
			case !taken:
				from[entry.Key], entries = i, append(entries, entry)
			case first != i:
				r.fault(m.line, "The key << is on line %d too, and both give %q. Write one, as <<: [*first, *second], where the first wins.", merges[first].line, excerpt(entry.Key))
			}
		}
	}
	return entries
}
