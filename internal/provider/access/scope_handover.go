package access

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Two scopes cannot have one name, so where the name stays the old scope goes first, and the apply may fail
// before the new one is made. VSA then holds the users, in a scope that shows nothing, called NAME-terraform-handover.

// handovers are those that VSA has. One apply lists them once, and follows its own writes.
type handovers struct {
	mu     sync.Mutex
	listed bool
	all    []handover
}

type handover struct {
	id, name string
	// madeNow is false for one that an earlier apply left.
	madeNow bool
}

// waitingFor returns the one whose users a new scope of this name is to get. With fromOnly, it returns the one that a scope of this name has left.
func (h *handovers) waitingFor(ctx context.Context, api *vsaapi.Client, name string, fromOnly bool) (none handover, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	scopes := api.Scopes()
	if !h.listed {
		found, err := scopes.List(ctx, vsaapi.ScopesNamedWith(vsaapi.HandoverMark))
		if err != nil {
			return none, err
		}
		for _, scope := range found {
			h.all = append(h.all, handover{id: string(scope.ID), name: string(scope.Name.Value)})
		}
		h.listed = true
	}
	for _, each := range h.all {
		to, from := vsaapi.HandoverEnds(each.name)
		if rest.SameName(from, name) {
			return each, nil
		}
		// If the old scope stands, its rename was given up, and this one only happens to have the name.
		if !fromOnly && rest.SameName(to, name) {
			if old, err := scopes.Holder(ctx, scopes.Named(from)); old == "" {
				return each, err
			}
		}
	}
	return none, nil
}

// create follows a call of waitingFor.
func (h *handovers) create(ctx context.Context, api *vsaapi.Client, scope string) (id string, err error) {
	name := scope + vsaapi.HandoverMark
	if id, err = api.CreateScope(ctx, vsaapi.Scope{Name: rest.Set(rest.Text(name))}); err != nil {
		return "", fmt.Errorf("making the scope %q, which keeps its users for the new one: %w", name, err)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.all = append(h.all, handover{id, name, true})
	return id, nil
}

// delete takes any scope that is no longer needed, a handover or not.
func (h *handovers) delete(ctx context.Context, api *vsaapi.Client, id string) error {
	if err := api.Scopes().Delete(ctx, id); err != nil {
		return fmt.Errorf("deleting %s, which is no longer needed: %w", directoryOf(api.Scopes()).label(ctx, rest.ID(id)), err)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.all = slices.DeleteFunc(h.all, func(each handover) bool { return each.id == id })
	return nil
}
