package engine

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Read is a route that the check command tries.
type Read[C any] struct {
	// Name is the finding's. Under is the Name of an earlier Read, whose rows give the ids to try this one with.
	Name, Under string
	Target      func(api *C, parent rest.ID) rest.ProbeTarget
	// Optional marks a route that the provider does without where it fails.
	Optional bool
}

// ReadAll tries a collection that takes no id. The finding is named by its noun.
func ReadAll[C, T any](objects func(*C) rest.Collection[T]) Read[C] {
	return Read[C]{Name: objects(new(C)).Noun(), Target: func(api *C, _ rest.ID) rest.ProbeTarget { return rest.ProbeList(objects(api)) }}
}

// ReadUnder tries a collection that belongs to a parent.
func ReadUnder[C, T any](name, under string, objects func(*C, rest.ID) rest.Collection[T]) Read[C] {
	return Read[C]{Name: name, Under: under, Target: func(api *C, parent rest.ID) rest.ProbeTarget { return rest.ProbeList(objects(api, parent)) }}
}

// Probe reads the first page of every type's routes, and a few of the rows by id.
func (c Catalog[C]) Probe(ctx context.Context, api *C) []rest.Probe {
	prober, runs := &rest.Prober{}, map[string]*rest.ProbeRun{}
	for _, t := range c {
		for _, read := range t.Reads {
			target := func(parent rest.ID) rest.ProbeTarget { return read.Target(api, parent) }
			if read.Under == "" {
				runs[read.Name] = prober.All(ctx, target(""))
			} else {
				runs[read.Name] = prober.Under(ctx, read.Name, runs[read.Under], target)
			}
			runs[read.Name].Optional = read.Optional
		}
	}
	return prober.Finish()
}
