package rehearsal

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Leftover is something of a rehearsal's that is still on the server.
type Leftover struct {
	// Name lets a person find it in the console.
	Name   string
	Remove func(context.Context) error
}

// Search finds what any rehearsal has left of one type. The markers name the agents to look at.
type Search[C any] func(context.Context, *C, []Marker) ([]Leftover, error)

// ByName finds the objects that have a throwaway name, children before their parents.
func ByName[C, T any](objects func(*C) rest.Collection[T], remove func(*C, context.Context, string) error) Search[C] {
	return func(ctx context.Context, api *C, _ []Marker) (found []Leftover, err error) {
		all := objects(api)
		rows, err := all.List(ctx, rest.Matching(func(row T) bool {
			_, isMarker := ParseMarker(all.Name(row))
			return !isMarker && (IsThrowaway(all.Name(row)) || IsThrowaway(rest.LastSegment(all.Name(row))))
		}))
		slices.SortStableFunc(rows, func(a, b T) int { return strings.Count(all.Name(b), ".") - strings.Count(all.Name(a), ".") })
		for _, row := range rows {
			found = append(found, Leftover{
				Name:   fmt.Sprintf("%s %q", all.Noun(), all.Name(row)),
				Remove: func(ctx context.Context) error { return remove(api, ctx, all.Key(row)) },
			})
		}
		return found, err
	}
}

// OnAgents looks at each marked agent. find returns a nil Remove where there is nothing to undo.
func OnAgents[C any](find func(context.Context, *C, Marker) (Leftover, error)) Search[C] {
	return func(ctx context.Context, api *C, markers []Marker) (found []Leftover, err error) {
		for _, marker := range markers {
			leftover, err := find(ctx, api, marker)
			if rest.IgnoreNotFound(err) != nil {
				return found, err
			}
			if err == nil && leftover.Remove != nil {
				leftover.Name += " of agent " + string(marker.Agent)
				found = append(found, leftover)
			}
		}
		return found, nil
	}
}
