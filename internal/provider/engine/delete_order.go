package engine

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// deleteCount counts the deletes of one apply that have worked.
type deleteCount struct{ atomic.Int64 }

// deleteOnceEmpty tries a delete again for as long as other deletes keep ending. Terraform
// orders them only by references, so what an object holds may be on its way out.
func (l *Ledger) deleteOnceEmpty(ctx context.Context, remove func() error) error {
	done := Shared[deleteCount](l)
	for {
		before, notBefore := done.Load(), time.Now().Add(time.Second)
		err := remove()
		if err == nil {
			done.Add(1)
		}
		if !errors.Is(err, rest.ErrNotEmpty) {
			return err
		}
		await(ctx, deleteWait, func() bool { return done.Load() != before && time.Now().After(notBefore) })
		if done.Load() == before || ctx.Err() != nil {
			return err
		}
	}
}
