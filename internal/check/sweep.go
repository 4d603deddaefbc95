package check

import (
	"context"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// sweeper removes what rehearsals have left. It goes by what the server shows, not by what this run
// remembers, so it also finds an object whose reply was lost, and those of a run that was killed.
type sweeper struct {
	api *vsaapi.Client
	run rehearsal.Run
	// own holds this run's marker, which counts even if the markers cannot be listed.
	own []rehearsal.Marker
	// listed holds the searches that have ever worked. A create lists first, so the other types were never created.
	listed map[string]bool
	// refusals holds the last failure to remove each leftover.
	refusals map[string]error
}

func newSweeper(api *vsaapi.Client, run rehearsal.Run) *sweeper {
	return &sweeper{api: api, run: run, listed: map[string]bool{}, refusals: map[string]error{}}
}

// removable is a leftover that can be seen.
type removable struct {
	rehearsal.Leftover
	resourceType string
}

const markerType = engine.TypePrefix + "custom_field"

// remains is what one look at the server found.
type remains struct {
	objects []removable
	// markers must stay until agentsRestored.
	markers        []removable
	agentsRestored bool
	// unseen is what may be there but could not be looked for.
	unseen []Leftover
}

func (r remains) all() []removable { return slices.Concat(r.objects, r.markers) }

func (s *sweeper) find(ctx context.Context) remains {
	found := remains{agentsRestored: true}
	note := func(resourceType, kind string, mayExist bool, err error) {
		if err != nil && (mayExist || s.listed[kind]) {
			found.unseen = append(found.unseen, Leftover{resourceType, fmt.Sprintf("perhaps %s of %s, which could not be looked for: %s", kind, s.run, withoutAdvice(err))})
		}
		s.listed[kind] = s.listed[kind] || err == nil
	}
	markers := slices.Clone(s.own)
	fields, err := s.api.CustomFields().List(ctx)
	note(markerType, "a custom field that marks an agent", len(s.own) > 0, err)
	for _, field := range fields {
		name := string(field.Name.Value)
		if marker, ok := rehearsal.ParseMarker(name); ok {
			if !slices.Contains(markers, marker) {
				markers = append(markers, marker)
			}
			found.markers = append(found.markers, removable{rehearsal.Leftover{
				Name: fmt.Sprintf("custom field %q", name), Remove: func(ctx context.Context) error { return s.api.DeleteCustomField(ctx, name) },
			}, markerType})
		}
	}
	// The catalog has each type after those that it depends on.
	for _, t := range slices.Backward(provider.Catalog) {
		if t.Rehearsal.Leftovers == nil || t.Rehearsal.OnAgent && len(markers) == 0 {
			continue
		}
		objects, err := t.Rehearsal.Leftovers(ctx, s.api, markers)
		resourceType := engine.TypePrefix + t.Name()
		note(resourceType, "a "+resourceType, t.Rehearsal.OnAgent, err)
		for _, object := range objects {
			found.objects = append(found.objects, removable{object, resourceType})
		}
		if t.Rehearsal.OnAgent && (err != nil || len(objects) > 0) {
			found.agentsRestored = false
		}
	}
	return found
}

// sweep removes all that it can, and describes the rest. Only a look afterwards proves a removal.
func (s *sweeper) sweep(ctx context.Context) (left []Leftover) {
	// One pass restores the agents and the next removes their markers. The third allows for a passing fault.
	const passes = 3
	found := s.find(ctx)
	for pass := 0; pass < passes && len(found.all())+len(found.unseen) > 0; pass++ {
		due := found.objects
		if found.agentsRestored {
			due = found.all()
		}
		for _, leftover := range due {
			s.refusals[leftover.Name] = leftover.Remove(ctx)
		}
		// A server that shows nothing twice over is down.
		if found = s.find(ctx); len(due)+len(found.all()) == 0 {
			break
		}
	}
	for _, leftover := range found.all() {
		if err := s.refusals[leftover.Name]; err != nil {
			leftover.Name += ": " + withoutAdvice(err)
		}
		left = append(left, Leftover{leftover.resourceType, leftover.Name})
	}
	return append(left, found.unseen...)
}

func withoutAdvice(err error) string { return troubled("", Failed, err).Detail }
