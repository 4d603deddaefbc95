package engine

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// When the address of a resource that Overwrites changes, Terraform runs the old
// one's Delete and the new one's Create at once. The place that both name puts them in order.

// deleteWait is how long to wait for another resource's Delete, which may never come.
const deleteWait = 5 * time.Second

type places struct{ byKey sync.Map }

type place struct {
	mu sync.Mutex
	// written is set once a Create has filled the place. A Delete that comes later leaves it.
	written bool
	// stuck is set once a Delete has failed, which leaves its resource in state.
	stuck   bool
	emptied atomic.Bool
}

func (r *lifecycle[C, M, T]) placeOf(values Values) *place {
	found, _ := Shared[places](&r.Ledger).byKey.LoadOrStore(objectKey{r.Name, r.uniqueKey(values)}, new(place))
	return found.(*place)
}

func (p *place) fill(ctx context.Context, create func() (string, error)) (string, error) {
	try := func() (string, error) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.stuck {
			// Two resources in state would have one value, and the next plan would take it from both.
			return "", advice.Errorf("it has a new address, and the delete under the old one failed").Next("Mend what that error names, and apply again.")
		}
		id, err := create()
		p.written = p.written || err == nil
		return id, err
	}
	id, err := try()
	if !errors.Is(err, rest.ErrExists) {
		return id, err
	}
	if await(ctx, deleteWait, p.emptied.Load); p.emptied.Load() {
		return try()
	}
	return id, err
}

func (p *place) empty(remove func() error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.written {
		return nil
	}
	defer p.emptied.Store(true)
	err := remove()
	p.stuck = err != nil
	return err
}
