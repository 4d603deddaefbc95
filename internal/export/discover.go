package export

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// inventory is what VSA's lists have shown.
type inventory struct {
	lists map[*provider.Type][]*object
	found map[key]*object
	// unread marks the types whose list VSA refused, in whole or in part.
	unread map[*provider.Type]bool
	// chosen holds the ids that --organization names.
	chosen []string
}

func newInventory() inventory {
	return inventory{lists: map[*provider.Type][]*object{}, found: map[key]*object{}, unread: map[*provider.Type]bool{}}
}

// discover lists the objects that are asked for.
func (r *run) discover(ctx context.Context) (asked []*object, err error) {
	for _, typed := range r.Organizations {
		id, err := r.api.Organizations().Resolve(ctx, strings.TrimSpace(typed))
		if err != nil {
			return nil, fmt.Errorf("--organization: %w", err)
		}
		r.chosen = append(r.chosen, id)
	}
	for _, kind := range r.selected {
		all, err := r.list(ctx, kind)
		if err != nil {
			return nil, err
		}
		for _, o := range all {
			if r.isChosen(o) {
				asked = append(asked, o)
			} else if o.topOrganization() == nil {
				r.skip(Skip{What: o.String(), Why: "VSA does not show which organization it belongs to."})
			}
		}
	}
	return asked, r.markSignedIn(ctx)
}

func (r *run) markSignedIn(ctx context.Context) error {
	if !slices.ContainsFunc(r.selected, func(kind *provider.Type) bool { return kind == users || kind.Export.Joins != nil }) {
		return nil
	}
	if _, err := r.list(ctx, users); err != nil || r.unread[users] {
		return err
	}
	self, err := r.api.SignedInUser(ctx)
	if o := r.found[keyOf(users, string(self.ID))]; o != nil {
		o.BuiltIn = true
	} else if _, answered := errors.AsType[*rest.Error](err); answered {
		r.report.Notices = append(r.report.Notices, "VSA does not say which user is signed in, so that one is exported like any other. Never delete its block without a removed block.")
		return nil
	}
	return err
}

// isChosen reports whether --organization lets an object through.
func (r *run) isChosen(o *object) bool {
	if !r.isNarrowed(o.kind) {
		return true
	}
	for ; o != nil; o = o.owner {
		if o.kind == organizations && slices.Contains(r.chosen, o.ID) {
			return true
		}
	}
	return false
}

func (o *object) topOrganization() (top *object) {
	for ; o != nil; o = o.owner {
		if o.kind == organizations {
			top = o
		}
	}
	return top
}

// list reads a type once, after the type that it belongs to. A type that VSA lists by parent is read for the chosen parents.
func (r *run) list(ctx context.Context, kind *provider.Type) ([]*object, error) {
	if all, listed := r.lists[kind]; listed || kind == nil {
		return all, nil
	}
	r.lists[kind] = nil // An organization belongs to an organization.
	owners, err := r.list(ctx, ownerKind(kind))
	if err != nil {
		return nil, err
	}
	parents := []*object{nil}
	if kind.ListedUnder() != "" {
		parents, r.unread[kind] = those(owners, r.isChosen), r.unread[ownerKind(kind)]
	}
	parts := make([][]*object, len(parents))
	err = each(ctx, r, "Listing "+typeName(kind), parents, func(ctx context.Context, i int, parent *object) (err error) {
		parts[i], err = r.listUnder(ctx, kind, parent)
		return err
	})
	all := slices.Concat(parts...)
	for _, o := range all {
		r.found[o.key()] = o
	}
	for _, o := range all {
		// A child's name is longer than its parent's, which also rules out a circle.
		if owner := r.found[keyOf(ownerKind(kind), string(o.Owner))]; owner != nil && (owner.kind != kind || len(owner.Name) < len(o.Name)) {
			o.owner = owner
		}
	}
	r.label(all)
	for _, o := range all {
		// VSA marks its own objects only by name, so after a rename their lookups are all that tells.
		o.BuiltIn = o.BuiltIn || kind.Exported() && r.lookups[o.key()] != nil
	}
	r.lists[kind] = all
	return all, err
}

// listUnder notes a list that VSA refused. Any other failure ends the export.
func (r *run) listUnder(ctx context.Context, kind *provider.Type, parent *object) ([]*object, error) {
	what, parentID := "every "+typeName(kind), ""
	if parent != nil {
		what, parentID = fmt.Sprintf("%s of %q", what, parent.Name), parent.ID
	}
	found, err := kind.FindAll(ctx, r.api, parentID)
	if _, answered := errors.AsType[*rest.Error](err); answered || errors.Is(err, rest.ErrShape) {
		if kind.Exported() || slices.ContainsFunc(r.selected, func(wanted *provider.Type) bool { return ownerKind(wanted) == kind }) {
			r.skip(Skip{What: what, Why: err.Error(), Failed: !errors.Is(err, rest.ErrForbidden) && !errors.Is(err, rest.ErrNotFound)})
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		r.unread[kind] = true
		return nil, nil
	}
	objects := make([]*object, len(found))
	for i := range found {
		objects[i] = &object{kind: kind, Found: found[i], listed: true}
	}
	return objects, err
}
