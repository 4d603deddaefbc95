package engine

import (
	"context"
	"errors"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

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
