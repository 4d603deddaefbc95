package tokenstore

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// holding is a document's lock. As in a bucket, the holder shows a heartbeat, a
// waiter takes over from one that stands still for a lease, and no timestamp is read.
type holding struct {
	Holder string `json:"holder"`
	Beats  int    `json:"beats"`
}

var errHeld = errors.New("another process holds the lock")

func (d *document) lock(ctx context.Context, dir string) (func(), error) {
	holder := rand.Text()
	if err := d.acquire(ctx, dir, holder); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	whileHeld := func(ctx context.Context, edit func(*content)) error {
		return d.update(ctx, func(c *content) error {
			if c.Locks[dir].Holder != holder {
				return errHeld
			}
			edit(c)
			return nil
		})
	}
	beat := func(ctx context.Context) (held bool) {
		return !errors.Is(whileHeld(ctx, func(c *content) { c.Locks[dir] = holding{holder, c.Locks[dir].Beats + 1} }), errHeld)
	}
	return keepAlive(ctx, d.timing.Lease, beat, func() {
		// After a failure the lease runs out.
		_ = whileHeld(ctx, func(c *content) {
			if delete(c.Locks, dir); len(c.Locks) == 0 {
				c.Reserve = ""
			}
		})
	}), nil
}

func (d *document) acquire(ctx context.Context, dir, holder string) error {
	term := d.timing.Lease
	pacer := vsahttp.NewPacer(term/fastestPolls, term/slowestPolls)
	var watched holding
	var since time.Time
	for {
		// A slow read must not count as time in which the holder stood still.
		asked := time.Now()
		// A claim that was cancelled halfway would keep the others waiting for a whole lease.
		err := d.update(context.WithoutCancel(ctx), func(c *content) error {
			current, held := c.Locks[dir]
			if current != watched {
				watched, since = current, time.Now()
			}
			switch {
			case current.Holder == holder:
				return errUnchanged
			case held && asked.Sub(since) < term:
				return errHeld
			}
			c.Locks[dir] = holding{Holder: holder}
			return ctx.Err()
		})
		if !errors.Is(err, errHeld) {
			return err
		}
		if err := pacer.Wait(ctx, 0); err != nil {
			return err
		}
	}
}
