package engine

import (
	"context"
	"errors"
	"sync"
	"time"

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
	emptied chan struct{}
	once    sync.Once
}

func (r *lifecycle[C, M, T]) placeOf(values Values) *place {
	found, _ := Shared[places](&r.Ledger).byKey.LoadOrStore(objectKey{r.Name, r.uniqueKey(values)}, &place{emptied: make(chan struct{})})
	return found.(*place)
}

func (p *place) fill(ctx context.Context, create func() (string, error)) (string, error) {
	try := func() (string, error) {
		p.mu.Lock()
		defer p.mu.Unlock()
		id, err := create()
		p.written = err == nil
		return id, err
	}
	id, err := try()
	if !errors.Is(err, rest.ErrExists) {
		return id, err
	}
	select {
	case <-p.emptied:
		return try()
	case <-time.After(deleteWait):
	case <-ctx.Done():
	}
	return id, err
}

func (p *place) empty(remove func() error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.written {
		return nil
	}
	defer p.once.Do(func() { close(p.emptied) })
	return remove()
}
