package export

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// outcome is what the export's files are to hold.
type outcome struct {
	resources, lookups map[key]*object
	// dropped are the objects that lose their blocks.
	dropped map[address]*object
	// unseen are the addresses that get a removed block.
	unseen map[address]bool
}

// reconcile decides what becomes of each block, and of each object that has none.
func (r *run) reconcile(ctx context.Context) (outcome, error) {
	next := outcome{map[key]*object{}, map[key]*object{}, map[address]*object{}, map[address]bool{}}
	asked, err := r.discover(ctx)
	if err != nil {
		return next, err
	}
	for k, b := range r.resources {
		if next.resources[k] = r.found[k]; r.found[k] == nil {
			next.resources[k] = r.unlisted(b)
		}
	}
	asked = append(asked, r.missing(next)...)
	// Only an organization's import tells which group and department are its defaults, and a membership depends on its ends.
	first := those(r.lists[organizations], func(o *object) bool { return r.isChosen(o) && r.wantsIncluded(o.kind) })
	if err := r.readIncluding(ctx, first); err != nil {
		return next, err
	}
	for _, joins := range []bool{false, true} {
		stage := those(asked, func(o *object) bool { return (o.kind.Export.Joins != nil) == joins && r.isOurs(o, next) })
		if err := r.settle(ctx, r.withoutPossibleDefaults(stage), next); err != nil {
			return next, err
		}
	}
	if err := r.checkLookups(ctx, next); err != nil {
		return next, err
	}
	if err := r.followDropped(ctx, next); err != nil {
		return next, err
	}
	r.dropAgentLookups(next)
	return next, r.addLookups(ctx, asked, next)
}

// unlisted returns the object of a block that no list has shown.
func (r *run) unlisted(b *block) *object {
	o := &object{kind: b.kind, label: b.address.label, lookup: b.address.data, block: b}
	if o.ID = b.id; !o.lookup {
		o.prior = r.priors[o.key()]
	}
	return o
}

// missing returns the objects that have a block and are asked for, but were not listed.
func (r *run) missing(next outcome) []*object {
	files := map[string]bool{}
	for _, o := range those(r.lists[organizations], r.isChosen) {
		if files[r.fileFor(o)] = true; o.block != nil {
			files[o.block.file] = true
		}
	}
	return those(slices.Collect(maps.Values(next.resources)), func(o *object) bool {
		return !o.listed && r.wants(o.kind) && r.canCheck(o) && (!r.isNarrowed(o.kind) || files[o.block.file])
	})
}

func (r *run) isNarrowed(kind *provider.Type) bool { return len(r.chosen) > 0 && inOrganization(kind) }

// canCheck reports whether there is a way to tell that an object is gone. With nothing in state to refresh, it takes a whole list.
func (r *run) canCheck(o *object) bool {
	return o.listed || o.prior != nil || r.listsWhole(o.kind)
}

func (r *run) listsWhole(kind *provider.Type) bool {
	return !r.unread[kind] && (!r.isNarrowed(kind) || kind.ListedUnder() == "")
}

func (r *run) wantsIncluded(kind *provider.Type) bool {
	return slices.ContainsFunc(r.selected, func(wanted *provider.Type) bool { return includes(kind, wanted) })
}

func includes(kind, other *provider.Type) bool {
	return slices.Contains(slices.Collect(maps.Values(kind.Export.Includes)), other.Name())
}

// withoutPossibleDefaults leaves out what may be the default group or department of an organization that could not be read.
func (r *run) withoutPossibleDefaults(objects []*object) []*object {
	skipped := map[*provider.Type]bool{}
	return slices.DeleteFunc(objects, func(o *object) bool {
		known := o.Owner == "" && !r.unread[organizations] || o.Owner != "" && r.includesKnown[keyOf(organizations, string(o.Owner))]
		if known || o.block != nil || o.prior != nil || !includes(organizations, o.kind) {
			return false
		}
		if !skipped[o.kind] {
			r.skip(Skip{What: "each new " + typeName(o.kind) + " of an organization that could not be read", Why: "It may be the organization's default one."})
		}
		skipped[o.kind] = true
		return true
	})
}

// readIncluding reads the objects that include others, whether or not they are asked for themselves.
func (r *run) readIncluding(ctx context.Context, objects []*object) error {
	err := each(ctx, r, "Reading organizations", objects, func(ctx context.Context, _ int, o *object) error {
		o.obstacle, o.wasRead = r.provider.read(ctx, o), true
		return nil
	})
	for _, o := range objects {
		if r.include(o.kind, textsOf(o.state), o.BuiltIn && o.block == nil); !r.wants(o.kind) {
			o.wasRead, o.arguments = false, nil
		}
	}
	return err
}

// isOurs reports whether the export keeps or writes a resource for an object.
func (r *run) isOurs(o *object, next outcome) bool {
	_, included := r.included[o.key()]
	switch {
	case o.block != nil:
		return true
	case r.elsewhere[o.key()]:
		return false
	case o.prior == nil && o.kind.Export.OnRequest && o.owner != nil && r.elsewhere[o.owner.key()]:
		r.report.Notices = append(r.report.Notices, fmt.Sprintf("The settings, values and schedules of %s are left out, since a rebuild gives it another id. "+
			"Write them beside that resource.", o.owner))
		return false
	}
	return o.prior != nil || !included && !o.BuiltIn && !r.isJoinedElsewhere(o, next)
}

// isJoinedElsewhere reports whether a membership may have an owner through one of its ends.
func (r *run) isJoinedElsewhere(o *object, next outcome) bool {
	for argument, own := range o.kind.Export.Joins {
		k := keyOf(referent(o.kind, argument), o.Identity[argument])
		if found := r.found[k]; r.elsewhere[k] || found != nil && found.kind == users && found.BuiltIn {
			return true
		}
		if end := next.resources[k]; end != nil && end.block != nil && end.block.sets(own) && end.keeps(own) {
			return true
		}
	}
	return false
}

// settle reads the objects, and gives each a block or takes it away.
func (r *run) settle(ctx context.Context, objects []*object, next outcome) error {
	err := each(ctx, r, "Reading the rest", objects, func(ctx context.Context, _ int, o *object) error {
		if !o.wasRead {
			o.obstacle, o.wasRead = r.provider.read(ctx, o), true
		}
		return nil
	})
	for _, o := range objects {
		if o.obstacle != nil && (o.listed || !r.unread[o.kind]) {
			o.obstacle.What = o.String()
			r.skip(*o.obstacle)
		}
		switch {
		// An import that is still to be applied would give the object a second owner.
		case o.block != nil && (o.gone || o.prior == nil && o.block.importID != "" && r.elsewhere[o.key()]):
			r.drop(o, next)
		case o.arguments != nil:
			next.resources[o.key()] = o
		}
		if o.prior != nil && !o.gone && r.elsewhere[o.key()] {
			r.report.Notices = append(r.report.Notices, o.address().String()+" is managed somewhere else too. "+
				"Keep one owner: put a removed block with destroy = false in place of the other.")
		}
	}
	return err
}

func (r *run) drop(o *object, next outcome) {
	if next.dropped[o.address()] = o; o.lookup {
		delete(next.lookups, o.key())
		return
	}
	delete(next.resources, o.key())
	if o.gone {
		r.report.Gone = append(r.report.Gone, o.entry())
	}
}

// followDropped reads what refers to an object that is gone, asked for or not. It may have gone with it, and would be created again.
func (r *run) followDropped(ctx context.Context, next outcome) error {
	for {
		var dependents []*object
		for _, o := range sorted(next.resources) {
			if o.wasRead || o.block == nil {
				continue
			}
			lost, err := r.namesLostAgent(ctx, o.block)
			if err != nil {
				return err
			}
			if !lost && !o.block.refersToGone(next.dropped) {
				continue
			}
			if o.prior == nil {
				if _, err := r.list(ctx, o.kind); err != nil {
					return err
				}
				o = cmp.Or(r.found[o.key()], o)
			}
			if next.resources[o.key()] = o; r.canCheck(o) {
				dependents = append(dependents, o)
			}
		}
		if err := r.settle(ctx, dependents, next); err != nil || len(dependents) == 0 {
			return err
		}
	}
}

func (r *run) namesLostAgent(ctx context.Context, b *block) (bool, error) {
	if ownerKind(b.kind) != agents {
		return false, nil
	}
	_, err := r.list(ctx, agents)
	id := literal(argument(b.body(), "agent_id"))
	return id != "" && !r.unread[agents] && r.found[keyOf(agents, id)] == nil, err
}

func (b *block) refersToGone(dropped map[address]*object) bool {
	return slices.ContainsFunc(b.references(), func(reference hcl.Traversal) bool {
		to, _ := addressIn(reference)
		return dropped[to] != nil && dropped[to].gone
	})
}
