package access

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// A handover scope is called NEW-terraform-handover, followed by -from-OLD if the name changes.
// With both names in it, its users are found whether a failed rename is tried again or taken back.
const (
	handoverMark = "-terraform-handover"
	handoverFrom = "-from-"
)

type handover struct {
	id, name string
	// madeNow is false for one that an earlier apply left.
	madeNow bool
}

// isFor and isFrom compare a name with that of the new scope, and of the old.
func (h handover) isFor(name string) bool {
	to, _ := h.ends()
	return rest.SameName(to, name)
}

func (h handover) isFrom(name string) bool {
	_, from := h.ends()
	return rest.SameName(from, name)
}

func (h handover) ends() (to, from string) {
	to, after, _ := strings.Cut(h.name, handoverMark)
	if after == "" {
		return to, to
	}
	if from, is := strings.CutPrefix(after, handoverFrom); is {
		return to, from
	}
	return "", "" // Somebody's own scope.
}

// handovers are those that VSA has. One apply lists them once, and follows its own writes.
type handovers struct {
	mu     sync.Mutex
	listed bool
	all    []handover
}

func handoversOf(ledger *engine.Ledger) *handovers { return engine.Shared[handovers](ledger) }

// naming returns those that are for or from a scope of this name.
func (h *handovers) naming(ctx context.Context, api *vsaapi.Client, name string) ([]handover, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.listed {
		scopes, err := api.Scopes().List(ctx, vsaapi.ScopesNamedWith(handoverMark))
		if err != nil {
			return nil, err
		}
		for _, scope := range scopes {
			h.all = append(h.all, handover{id: string(scope.ID), name: string(scope.Name.Value)})
		}
		h.listed = true
	}
	return slices.DeleteFunc(slices.Clone(h.all), func(each handover) bool { return !each.isFor(name) && !each.isFrom(name) }), nil
}

// create follows a call of naming.
func (h *handovers) create(ctx context.Context, api *vsaapi.Client, from, to string) (made handover, err error) {
	if made.name = to + handoverMark; !rest.SameName(from, to) {
		made.name += handoverFrom + from
	}
	if made.id, err = api.CreateScope(ctx, vsaapi.Scope{Name: rest.Set(rest.Text(made.name))}); err != nil {
		return made, fmt.Errorf("making the scope %q, which keeps its users for the new one: %w", made.name, err)
	}
	made.madeNow = true
	h.mu.Lock()
	defer h.mu.Unlock()
	h.all = append(h.all, made)
	return made, nil
}

func (h *handovers) delete(ctx context.Context, api *vsaapi.Client, done handover) error {
	if err := api.Scopes().Delete(ctx, done.id); err != nil {
		return fmt.Errorf("deleting the scope %q, which is no longer needed: %w", done.name, err)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.all = slices.DeleteFunc(h.all, func(each handover) bool { return each == done })
	return nil
}
