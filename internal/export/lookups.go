package export

import (
	"context"
	"maps"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// A lookup is a data source that stands for an object which no resource manages.

// checkLookups holds each lookup in the folder against VSA, since one that finds nothing fails every plan.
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

// addLookups adds one for each built-in object, and for what the resources refer to that can have no resource. The rest stay ids.
func (r *run) addLookups(ctx context.Context, asked []*object, next outcome) error {
	wanted := those(asked, func(o *object) bool { return o.BuiltIn })
	for _, o := range sorted(next.resources) {
		for _, k := range o.ids() {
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

// chooseLookupArguments has each lookup go by name where that finds the object and no other, and else by id.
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
		if argument := o.kind.DataSource.NameArgument(); argument != "" && isPlainName(o.Name) && namesakes[name{o.kind, rest.FoldName(o.Name)}] == 1 {
			o.arguments = values{argument: textValue(o.Name)}
		}
	}
}
