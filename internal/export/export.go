// Package export writes an existing VSA server as Terraform configuration. It
// imports each object through the provider itself, so what it writes is what a
// plan will read.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Options say what to export, and where to.
type Options struct {
	Dir string
	// Organizations holds ids or dotted names. Empty means the whole server.
	Organizations []string
	// Types holds resource types, or "all". Empty means all but the per-agent ones.
	Types     []string
	Overwrite bool
	// Progress hears how far a stage has come. It may be nil, and is never called twice at once.
	Progress func(stage string, done, total int)
}

// Report is what an export did.
type Report struct {
	Resources int
	Files     []string
	Skipped   []Skip
}

// Skip is something that was left out.
type Skip struct {
	What, Why string
	// Failed marks a read that went wrong, as against one that the account may not make or an object that cannot be written.
	Failed bool
}

// object is one thing in VSA that a block can stand for.
type object struct {
	kind *kind
	// key is what other objects refer to it by.
	key, importID string
	// name is for people, and label is the block's.
	name, label string
	// organization is the one that it belongs to, if any.
	organization *object
	// parent is set for a child organization.
	parent *object
	adopted
}

func (o *object) String() string { return fmt.Sprintf("%s %q", o.kind.resourceType(), o.name) }

// run is one export.
type run struct {
	Options
	api      *vsaapi.Client
	selected []*kind
	// organizations are all that the account sees, by id. chosen are those to export.
	organizations map[rest.ID]*object
	chosen        []*object

	mu      sync.Mutex
	skipped []Skip
}

// Run exports. It writes nothing until it has read everything.
func Run(ctx context.Context, connection *config.Connection, options Options) (Report, error) {
	r := &run{Options: options, api: connection.Client}
	if r.Progress == nil {
		r.Progress = func(string, int, int) {}
	}
	var err error
	if r.selected, err = selectKinds(options.Types, len(options.Organizations) > 0); err != nil {
		return Report{}, err
	}
	if err := checkFolder(options.Dir); err != nil {
		return Report{}, err
	}
	objects, err := r.discover(ctx)
	if err == nil {
		objects, err = r.adoptAll(ctx, connection, objects)
	}
	if err != nil {
		return Report{}, err
	}
	files, resources := r.render(objects, r.lookups(ctx, objects))
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	slices.SortFunc(r.skipped, func(a, b Skip) int { return cmp.Compare(a.What, b.What) })
	written, err := writeFiles(options.Dir, files, options.Overwrite)
	return Report{Resources: resources, Files: written, Skipped: r.skipped}, err
}

func (r *run) skip(skip Skip) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.skipped = append(r.skipped, skip)
}

// skipUnlisted notes a list that VSA refused. Any other failure ends the export.
func (r *run) skipUnlisted(what string, err error) error {
	_, answered := errors.AsType[*rest.Error](err)
	if !answered && !errors.Is(err, rest.ErrShape) {
		return err
	}
	r.skip(Skip{What: what, Why: err.Error(), Failed: !errors.Is(err, rest.ErrForbidden) && !errors.Is(err, rest.ErrNotFound)})
	return nil
}

// each works on the items side by side, and returns all that the work gives, in the items' order.
func each[T any](ctx context.Context, r *run, stage string, items []T, work func(context.Context, T) ([]*object, error)) ([]*object, error) {
	results, done := make([][]*object, len(items)), 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(2 * r.api.Concurrency())
	for i, item := range items {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				results[i], err = work(ctx, item)
			}
			r.mu.Lock()
			defer r.mu.Unlock()
			done++
			r.Progress(stage, done, len(items))
			return cmp.Or(err, ctx.Err())
		})
	}
	err := group.Wait()
	return slices.Concat(results...), err
}
