package export

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// referent returns the type of the ids in an argument, or nil.
func referent(kind *provider.Type, argument string) *provider.Type {
	return provider.Catalog.Named(kind.References[argument])
}

// ids returns what the arguments refer to.
func (o *object) ids() (all []key) {
	for _, name := range slices.Sorted(maps.Keys(o.arguments)) {
		for _, id := range slices.Concat(partsOf[[]tftypes.Value](o.arguments[name]), []tftypes.Value{o.arguments[name]}) {
			if kind := referent(o.kind, name); kind != nil && textOf(id) != "" {
				all = append(all, keyOf(kind, textOf(id)))
			}
		}
	}
	return all
}

// attribute returns a string that the next plan will find in the object's state, or "".
func (o *object) attribute(name string) string {
	if o.state == nil && o.prior != nil {
		return o.prior.texts[name]
	}
	return textOf(o.state[name])
}

// target is what an id stands for in the configuration.
type target struct {
	owner     *object
	attribute string
}

// references turn ids into expressions.
type references struct {
	targets map[key]target
	// uses holds the references between blocks so far.
	uses map[address][]address
}

func traversal(a address, attributes ...string) hcl.Traversal {
	names := append([]string{a.typeName, a.label}, attributes...)
	if a.data {
		names = append([]string{"data"}, names...)
	}
	steps := hcl.Traversal{hcl.TraverseRoot{Name: names[0]}}
	for _, name := range names[1:] {
		steps = append(steps, hcl.TraverseAttr{Name: name})
	}
	return steps
}

func newReferences(next outcome) references {
	refs := references{targets: map[key]target{}, uses: map[address][]address{}}
	for k, o := range next.lookups {
		refs.targets[k] = target{o, "id"}
	}
	for _, o := range next.resources {
		for attribute, name := range o.kind.Export.Includes {
			refs.targets[keyOf(provider.Catalog.Named(name), o.attribute(attribute))] = target{o, attribute}
		}
	}
	for k, o := range next.resources {
		if refs.targets[k] = (target{o, cmp.Or(o.kind.Export.ReferredToBy, "id")}); o.block == nil {
			continue
		}
		for name, kept := range o.block.body().Attributes {
			for _, reference := range kept.Expr.Variables() {
				if to, _ := addressIn(reference); o.keeps(name) {
					refs.uses[o.address()] = append(refs.uses[o.address()], to)
				}
			}
		}
	}
	return refs
}

// use returns the expression for an id in one of an object's arguments. It returns nil where that
// would close a cycle, as with staff who supervise each other, which VSA allows and Terraform does not.
func (refs references) use(from *object, argument, id string) hcl.Traversal {
	found := refs.targets[keyOf(referent(from.kind, argument), id)]
	if id == "" || found.owner == nil || refs.reaches(found.owner.address(), from.address(), map[address]bool{}) {
		return nil
	}
	refs.uses[from.address()] = append(refs.uses[from.address()], found.owner.address())
	return traversal(found.owner.address(), found.attribute)
}

func (refs references) reaches(from, to address, seen map[address]bool) bool {
	if seen[from] {
		return false
	}
	seen[from] = true
	return from == to || slices.ContainsFunc(refs.uses[from], func(next address) bool { return refs.reaches(next, to, seen) })
}
