package engine

import (
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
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
