package tokenstore

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/services"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const documentFormat = 1

// reserveSize is several times a record's.
const reserveSize = 4 << 10

// document is a medium that keeps all its files in one value of a service. Every change
// reads the value, edits it, and writes it back on condition that nobody else has.
type document struct {
	service services.Service
	timing  Timing
	// seen is the highest version that this process has read or written.
	seen atomic.Int64
}

type content struct {
	Format int                `json:"format"`
	Files  map[string]string  `json:"files"`
	Locks  map[string]holding `json:"locks,omitempty"`
	// Reserve holds a record's room from the proof of writing until the record comes, so that a size limit stops the proof.
	Reserve string `json:"reserve,omitempty"`
}

func (d *document) describe(name string) string { return d.service.Describe(name) }

func (d *document) remedy() string { return d.service.Remedy() }

func (d *document) read(ctx context.Context, name string) (data []byte, err error) {
	err = d.update(ctx, func(c *content) error {
		text, found := c.Files[name]
		if !found {
			return fs.ErrNotExist
		}
		data = []byte(text)
		return errUnchanged
	})
	return data, err
}

func (d *document) list(ctx context.Context, dir string) (names []string, err error) {
	err = d.update(ctx, func(c *content) error {
		for _, name := range slices.Sorted(maps.Keys(c.Files)) {
			if below, found := strings.CutPrefix(name, dir+"/"); found {
				first, _, _ := strings.Cut(below, "/")
				names = append(names, first)
			}
		}
		return errUnchanged
	})
	return slices.Compact(names), err
}

// write always writes, even what is there already: that is the proof that it can.
func (d *document) write(ctx context.Context, name string, data []byte) error {
	return d.update(ctx, func(c *content) error {
		if c.Files[name] = string(data); len(c.Locks) > 0 {
			c.Reserve = strings.Repeat(" ", reserveSize)
		}
		return nil
	})
}

// create may fail with fs.ErrExist on its own file, after a write whose reply was lost. Callers tell by the content.
func (d *document) create(ctx context.Context, name string, data []byte) error {
	return d.update(ctx, func(c *content) error {
		if _, taken := c.Files[name]; taken {
			return fs.ErrExist
		}
		c.Files[name], c.Reserve = string(data), ""
		return nil
	})
}

func (d *document) remove(ctx context.Context, name string) error {
	return d.update(ctx, func(c *content) error {
		if _, found := c.Files[name]; !found {
			return errUnchanged
		}
		delete(c.Files, name)
		return nil
	})
}

// errUnchanged is an edit's way to succeed with nothing to write.
var errUnchanged = errors.New("there is nothing to write")

// update applies an edit within the time limit, and again if another write came first. That write
// may be its own, with the reply lost, so an edit must do no harm a second time.
func (d *document) update(ctx context.Context, edit func(*content) error) error {
	limited, cancel := context.WithTimeout(ctx, d.timing.Operation)
	defer cancel()
	races, outages := vsahttp.NewPacer(5*time.Millisecond, 200*time.Millisecond), vsahttp.NewPacer(firstBusyWait, 2*time.Second)
	var refusal error
	for refused, failures := int64(-1), 0; ; {
		c, version, err := d.load(limited)
		// No status or wording says "somebody was first" on every service. A version that has moved does.
		if err == nil && version == refused {
			err, refused = refusal, -1
		} else if err == nil {
			if err := edit(c); errors.Is(err, errUnchanged) {
				return nil
			} else if err != nil {
				return err
			}
			if err = d.save(limited, c, version); err == nil || advice.NextStep(err) != "" {
				return err
			}
			if refused, refusal = version, err; races.Wait(limited, 0) == nil {
				continue
			}
		}
		failures++
		if (services.Transient(err) || errors.Is(err, errStaleRead)) && failures < busyTries && outages.Wait(limited, 0) == nil {
			continue
		}
		if limited.Err() != nil {
			return cmp.Or(ctx.Err(), fmt.Errorf("it gave no usable answer within %s (%s)", d.timing.Operation, err.Error()))
		}
		return err
	}
}

// errStaleRead must stop a renewal: the token in an older version may be spent.
var errStaleRead = errors.New("it gave an older version than it did before, as a cache or a replica does")

func (d *document) load(ctx context.Context) (*content, int64, error) {
	floor := d.seen.Load()
	data, version, err := d.service.Read(ctx)
	if err != nil {
		return nil, 0, err
	} else if version < floor {
		return nil, 0, errStaleRead
	}
	d.see(version)
	c := &content{Files: map[string]string{}, Locks: map[string]holding{}}
	switch {
	case version == 0:
		c.Format = documentFormat
	case json.Unmarshal(data, c) != nil && c.Format <= documentFormat || c.Format < 1 || c.Files == nil || c.Locks == nil:
		return nil, 0, advice.Errorf("cannot open %s: %w", d.describe(""), vsaauth.ErrDamagedRecord).
			Next("It was left as it is. Restore its last version, or set token_store to another place and sign in again with `terraform-provider-vsa login`.")
	case c.Format > documentFormat:
		return nil, 0, advice.Errorf("cannot open %s: %w", d.describe(""), vsaauth.ErrNewerRecord).Next("Upgrade the provider on this machine. It was left as it is.")
	}
	return c, version, nil
}

func (d *document) save(ctx context.Context, c *content, version int64) error {
	data, err := json.Marshal(c)
	if err == nil {
		err = d.service.Swap(ctx, data, version)
	}
	if err == nil {
		d.see(version + 1)
	}
	return err
}

func (d *document) see(version int64) {
	for seen := d.seen.Load(); seen < version && !d.seen.CompareAndSwap(seen, version); {
		seen = d.seen.Load()
	}
}
