package engine

import (
	"context"
	"errors"
	"sync"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// slot is a place in VSA that holds one value. When the address of its resource changes,
// Terraform runs the old one's Delete and the new one's Create in either order, and both orders must end alike.
type slot struct {
	mu sync.Mutex
	// filled is set once a Create has written it. A Delete that comes later leaves it.
	filled bool
	// failed is set once a write has failed. The other then stops too, so that one resource in state has the value.
	failed bool
}

// slotOf returns nil for a type whose arguments name no slot.
func (r *lifecycle[C, M, T]) slotOf(values Values) *slot {
	if r.Uniqueness < Adopts {
		return nil
	}
	r.Run.mu.Lock()
	defer r.Run.mu.Unlock()
	key := Object{r.Name, r.uniqueKey(values)}
	if r.Run.slots[key] == nil {
		r.Run.slots[key] = new(slot)
	}
	return r.Run.slots[key]
}

// write runs a create, which fills the slot, or a delete.
func (s *slot) write(fills bool, work func() error) error {
	if s == nil {
		return work()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.filled && !fills:
		return nil
	case s.failed:
		return advice.Errorf("it is in the plan under two addresses, and the write under the other one failed").Next("Mend what that error names, and apply again. " + movedAdvice)
	}
	err := work()
	s.filled, s.failed = s.filled || fills && err == nil, err != nil
	return err
}

const (
	// deleteWait is how long a Delete waits for another resource's, which may never come. deletePause keeps its tries apart.
	deleteWait  = 5 * time.Second
	deletePause = time.Second
)

// deleteOnceEmpty tries a delete again for as long as other deletes keep ending. Terraform orders them only by
// references, so what an object holds may be on its way out. Running out of the wait is VSA's refusal, with nothing lost.
func (r *Run) deleteOnceEmpty(ctx context.Context, remove func() error) error {
	for {
		r.mu.Lock()
		another := r.deleted
		r.mu.Unlock()
		err := remove()
		if err == nil {
			r.mu.Lock()
			close(r.deleted)
			r.deleted = make(chan struct{})
			r.mu.Unlock()
		}
		if !errors.Is(err, rest.ErrNotEmpty) {
			return err
		}
		pause := r.after(deletePause)
		select {
		case <-another:
			<-pause
		case <-r.after(deleteWait):
			return err
		case <-ctx.Done():
			return err
		}
	}
}
