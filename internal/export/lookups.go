package export

import (
	"context"
	"maps"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// A lookup is a data source that stands for an object which no resource manages. One that finds
// nothing fails every plan. So it goes by id, which outlasts a rename, and an agent, which may be retired any day, gets none.

// checkLookups holds each lookup in the folder against VSA.
func (r *run) checkLookups(ctx context.Context, next outcome) error {
	for _, b := range r.folder.blocks {
		if b.address.data && b.kind.ListedUnder() == "" && (b.id != "" || b.unmarked) {
			if _, err := r.list(ctx, b.kind); err != nil {
				return err
			}
		}
	}
	for k, b := range r.lookups {
		o := r.unlisted(b)
		if next.lookups[k] = o; r.found[k] != nil {
			o.Found, o.listed = r.found[k].Found, true
		} else if o.gone = b.kind.ListedUnder() == "" && !r.unread[b.kind]; o.gone {
			r.drop(o, next)
		}
	}
	return nil
}

// dropAgentLookups takes away those of earlier releases, unless the user has made use of them.
func (r *run) dropAgentLookups(next outcome) {
	lookups := those(sorted(next.lookups), func(o *object) bool { return o.kind == agents })
	if len(lookups) == 0 {
		return
	}
	code, used := strings.Join(slices.Collect(maps.Values(r.folder.usersCode())), "\n"), map[address]bool{}
	for _, b := range r.folder.blocks {
		for _, reference := range b.references() {
			to, after := addressIn(reference)
			attribute, _ := addressIn(after)
			used[to] = used[to] || attribute.typeName != "id"
		}
	}
	for _, o := range those(lookups, func(o *object) bool { return !used[o.address()] && !mentions(code, o.address()) }) {
		r.drop(o, next)
	}
}

// addLookups adds one for each built-in object, and for what the resources refer to that can have no resource. The rest stay ids.
func (r *run) addLookups(ctx context.Context, asked []*object, next outcome) error {
	wanted := those(asked, func(o *object) bool { return o.BuiltIn })
	for _, o := range sorted(next.resources) {
		for _, k := range those(o.ids(), func(k key) bool { return k.kind != agents }) {
			if !k.kind.Exported() {
				if _, err := r.list(ctx, k.kind); err != nil {
					return err
				}
			}
			if found := r.found[k]; found != nil && (!k.kind.Exported() || found.BuiltIn || r.included[k]) {
				wanted = append(wanted, found)
			}
		}
	}
	for _, found := range wanted {
		if k := found.key(); next.resources[k] == nil && next.lookups[k] == nil {
			next.lookups[k] = &object{kind: found.kind, Found: found.Found, listed: true, label: found.label, lookup: true}
			r.makeRoom(next.lookups[k])
		}
	}
	r.chooseLookupArguments(next)
	return nil
}

// chooseLookupArguments leaves a lookup that goes by name so, while that finds the object and no other.
func (r *run) chooseLookupArguments(next outcome) {
	type name struct {
		kind   *provider.Type
		folded string
	}
	namesakes := map[name]int{}
	for _, o := range r.found {
		namesakes[name{o.kind, rest.FoldName(o.Name)}]++
	}
	for _, o := range those(slices.Collect(maps.Values(next.lookups)), func(o *object) bool { return o.listed }) {
		o.arguments = values{"id": textValue(o.ID)}
		if argument := o.kind.DataSource.NameArgument(); o.block != nil && o.block.sets(argument) && isPlainName(o.Name) && namesakes[name{o.kind, rest.FoldName(o.Name)}] == 1 {
			o.arguments = values{argument: textValue(o.Name)}
		}
	}
}
