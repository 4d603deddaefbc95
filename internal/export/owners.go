package export

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// owners says who manages each object already.
type owners struct {
	// resources and lookups are the export's own blocks.
	resources, lookups map[key]*block
	// priors are in the folder's state, under an address that is the export's or has lost its block.
	priors map[key]*instance
	// elsewhere is managed by a module, a hand-written block or another workspace, or was released to the console.
	elsewhere map[key]bool
	// managed is what any state has, or with a nil instance, an import block of the user's.
	managed map[key]*instance
	// ownInstances are those of the folder's state.
	ownInstances []*instance
	// included comes and goes with another object. The value says whether that one is built in.
	included map[key]bool
	// taken holds the addresses that a new block may not have.
	taken map[address]bool
	// importedByHand holds the addresses whose import block is not the export's to write.
	importedByHand map[address]bool
	// includesKnown marks the objects whose included ones are all in included.
	includesKnown map[key]bool
}

func (r *run) findOwners(ctx context.Context) error {
	r.owners = owners{
		resources: map[key]*block{}, lookups: map[key]*block{}, priors: map[key]*instance{}, elsewhere: map[key]bool{},
		managed:  map[key]*instance{},
		included: map[key]bool{}, includesKnown: map[key]bool{}, taken: map[address]bool{}, importedByHand: map[address]bool{},
	}
	own, err := r.folderState(ctx)
	if err != nil {
		return err
	}
	if len(own.Resources) == 0 && len(r.States) == 0 && r.folder.managesByHand() {
		r.report.Notices = append(r.report.Notices, "The folder has modules or resources of your own, but no state was found, so whatever they manage is exported again. "+
			"If they have been applied, do not apply this export: discard it, and export with the right workspace selected or with --folder-state.")
	}
	blocks := map[address]*block{}
	for _, b := range r.folder.blocks {
		blocks[b.address] = b
	}
	for a := range r.folder.declared {
		r.taken[a] = true
	}
	for from := range r.folder.moves {
		r.taken[from] = true
	}
	for _, k := range r.folder.released {
		r.elsewhere[k] = true
	}
	inState := r.takeOwnState(own, blocks)
	r.takeImports(ctx, blocks, inState)
	for _, path := range r.States {
		other, err := readStateFile("--state", path)
		if err != nil {
			return err
		}
		if other.Lineage != own.Lineage || own.Lineage == "" {
			r.takeOtherState(other, blocks, own.Lineage == "")
		}
	}
	// The state's word goes first, so that a copy of a block, comment and all, does not pass for the original.
	for _, b := range slices.Concat(those(r.folder.blocks, func(b *block) bool { return inState[b.address] }), r.folder.blocks) {
		if index, k := r.blocksOf(b.address.data), keyOf(b.kind, b.id); b.id != "" && index[k] == nil {
			index[k] = b
		}
	}
	return nil
}

func (o owners) blocksOf(lookups bool) map[key]*block {
	if lookups {
		return o.lookups
	}
	return o.resources
}

// takeOwnState returns the addresses that the state has.
func (r *run) takeOwnState(state stateFile, blocks map[address]*block) map[address]bool {
	inState := map[address]bool{}
	r.ownInstances = state.instances()
	for _, i := range r.ownInstances {
		if !i.address.data {
			r.managed[i.key()] = i
		}
		for range len(r.folder.moves) {
			if to, moves := r.folder.moves[i.address]; moves && i.plain {
				i.address, i.plain = to, to != address{}
			}
		}
		b := blocks[i.address]
		// In an exported file, a block with no id above it is one that the user added.
		ours := i.plain && b != nil && (b.id != "" || b.unmarked)
		if i.plain {
			inState[i.address], r.taken[i.address] = true, true
		}
		if ours {
			b.id = i.texts["id"]
		}
		switch {
		case i.address.data:
		case ours || i.plain && !r.folder.declared[i.address] && r.priors[i.key()] == nil:
			r.priors[i.key()] = i
			r.include(i.kind, i.texts, false)
		default:
			r.manageElsewhere(i)
		}
	}
	return inState
}

// takeOtherState allows for a folder whose own state is kept where the export cannot find it.
func (r *run) takeOtherState(state stateFile, blocks map[address]*block, mayBeOwn bool) {
	for _, i := range state.instances() {
		if !i.address.data {
			r.managed[i.key()] = i
		}
		switch b := blocks[i.address]; {
		case i.address.data:
		case mayBeOwn && i.plain && b != nil && (keyOf(b.kind, b.id) == i.key() || b.id == "" && b.unmarked):
			b.id, r.priors[i.key()] = i.texts["id"], i
		default:
			r.manageElsewhere(i)
		}
	}
}

func (r *run) manageElsewhere(i *instance) {
	r.elsewhere[i.key()] = true
	r.include(i.kind, i.texts, false)
}

func (r *run) include(kind *provider.Type, attributes map[string]string, builtIn bool) {
	for attribute, name := range kind.Export.Includes {
		r.included[keyOf(provider.Catalog.Named(name), attributes[attribute])] = builtIn
		r.includesKnown[keyOf(kind, attributes["id"])] = true
	}
}

// takeImports learns from the import blocks that are still to be applied.
func (r *run) takeImports(ctx context.Context, blocks map[address]*block, inState map[address]bool) {
	for _, imported := range r.folder.imports {
		b := blocks[imported.to]
		r.importedByHand[imported.to] = b == nil || b.importID == ""
		if inState[imported.to] || b != nil && b.id != "" {
			continue
		}
		kind := kindNamed(imported.typeName)
		// An ID may be a name. One that finds nothing fails the plan too, which says why.
		state, _, _ := r.provider.resolve(ctx, kind, imported.id)
		switch id := textOf(state["id"]); {
		case b != nil && b.unmarked && id == "":
			b.id = imported.id
		case b != nil && b.unmarked:
			b.id = id
		case id != "":
			k := keyOf(kind, id)
			if r.elsewhere[k] = true; r.managed[k] == nil {
				r.managed[k] = nil
			}
		}
	}
}
