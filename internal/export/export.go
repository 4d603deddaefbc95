// Package export writes an existing VSA server as Terraform configuration, and
// keeps that configuration up to date. It reads each object through the provider
// itself, so what it writes is what a plan will read.
package export

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Options say what to export, and where to.
type Options struct {
	Dir string
	// Organizations holds ids or dotted names. Empty means the whole server.
	Organizations []string
	// Types holds resource types, or "all". Empty means all but the per-agent ones.
	Types []string
	// States are the state files of other workspaces. FolderState, if set, is read in place of the folder's own.
	States      []string
	FolderState string
	// ProviderSource is for a folder that does not name the provider yet.
	ProviderSource string
	// CustomersFile, if set, is the YAML file in Dir that the customers go to.
	CustomersFile     string
	Overwrite, DryRun bool
	Getenv            func(string) string
	// Progress hears how far a stage has come. It may be nil, and is never called twice at once.
	Progress func(stage string, done, total int)
}

// key is one object in VSA.
type key struct {
	kind *provider.Type
	id   string
}

// keyOf folds the id, since a custom field's is its name.
func keyOf(kind *provider.Type, id string) key { return key{kind, rest.FoldName(id)} }

// object is one thing in VSA that a block can stand for.
type object struct {
	kind *provider.Type
	engine.Found
	// listed is false for one that only its block or the state tells of.
	listed bool
	label  string
	// lookup marks one that is written as a data source.
	lookup bool
	// owner is the object that it belongs to, if that is known.
	owner *object
	// block and prior are what the folder and its state have of it already.
	block *block
	prior *instance
	reading
}

func (o *object) key() key { return keyOf(o.kind, o.ID) }

func (o *object) String() string {
	return fmt.Sprintf("%s %q", typeName(o.kind), cmp.Or(o.Name, o.label))
}

func typeName(kind *provider.Type) string { return engine.TypePrefix + kind.Name() }

// run is one export.
type run struct {
	Options
	api      *vsaapi.Client
	provider *providerInProcess
	selected []*provider.Type
	folder   *folder
	// customers is nil without a CustomersFile.
	customers *customersFile
	written   written
	owners
	inventory

	mu     sync.Mutex
	report Report
}

// Run exports. It writes nothing until it has read everything.
func Run(ctx context.Context, connection *config.Connection, options Options) (Report, error) {
	r := &run{Options: options, api: connection.Client, inventory: newInventory(), report: newReport()}
	if r.Progress == nil {
		r.Progress = func(string, int, int) {}
	}
	r.api.NeverExpireCache()
	if err := r.prepare(ctx, connection); err != nil {
		return Report{}, err
	}
	wanted, err := r.reconcile(ctx)
	if err != nil {
		return Report{}, err
	}
	r.written = r.newWritten(wanted)
	var customers map[string]string
	if r.customers != nil {
		if customers, err = r.moveCustomers(ctx, wanted); err != nil {
			return Report{}, err
		}
	}
	files := r.render(wanted, r.removedBlocks(ctx, wanted))
	maps.Copy(files, customers)
	if err := cmp.Or(r.noteAccess(ctx), ctx.Err()); err != nil {
		return Report{}, err
	}
	r.noteLooseEnds(wanted)
	r.report.sort()
	r.report.Files, err = r.folder.write(files, r.Overwrite, r.DryRun)
	return r.report, err
}

// prepare does what can fail before minutes are spent on reading.
func (r *run) prepare(ctx context.Context, connection *config.Connection) (err error) {
	// A customer's entry has its scope and its technicians, which belong to the whole server.
	if r.selected, err = selectKinds(r.Types, len(r.Organizations) > 0 && r.CustomersFile == ""); err != nil {
		return err
	}
	if r.folder, err = openFolder(r.Dir, fmt.Sprint(connection.Server), !r.DryRun); err != nil {
		return err
	}
	if err := r.folder.chooseSource(r.ProviderSource); err != nil {
		return err
	}
	if r.CustomersFile != "" {
		if r.customers, err = r.folder.openCustomersFile(r.CustomersFile); err != nil {
			return err
		}
	}
	if r.provider, err = startProvider(ctx, connection); err != nil {
		return err
	}
	return r.findOwners(ctx)
}

// each works on the items side by side.
func each[T any](ctx context.Context, r *run, stage string, items []T, work func(ctx context.Context, i int, item T) error) error {
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(2 * r.api.Concurrency())
	for i, item := range items {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				err = work(ctx, i, item)
			}
			r.mu.Lock()
			defer r.mu.Unlock()
			done++
			r.Progress(stage, done, len(items))
			return cmp.Or(err, ctx.Err())
		})
	}
	return group.Wait()
}

// those returns the items that pass a test.
func those[T any](items []T, pass func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !pass(item) })
}
