package export

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// VSA may answer "not found" for an object outside the user's scope. Terraform may sign in as a user who still sees
// it, and would then destroy it for lack of a block. So unless this user sees everything, an object that seems
// deleted gets a removed block. Terraform then only lets go of it, whether it is gone or not.

// unseenFile holds those blocks. Each export makes it anew, and reads only its addresses.
const unseenFile = "unseen.tf"

// removedBlocks returns the blocks of unseenFile.
func (r *run) removedBlocks(ctx context.Context, next outcome) []string {
	unseen := r.unseenInState(next)
	if len(r.priors) == 0 {
		unseen = r.unseenWithNoState(next)
	}
	allChecked := !slices.Contains(slices.Collect(maps.Values(unseen)), false)
	if len(unseen) == 0 || allChecked && r.seesEverything(ctx) {
		return nil
	}
	var blocks []string
	for from := range unseen {
		next.unseen[from] = true
		blocks = append(blocks, fmt.Sprintf("removed {\nfrom = %s\nlifecycle {\ndestroy = false\n}\n}\n", from))
		r.skip(Skip{What: from.String(), Why: "It looks deleted, but may only be outside a VSA user's scope."})
	}
	r.report.Notices = append(r.report.Notices, fmt.Sprintf("%s keeps a plan from destroying the objects that look deleted. "+
		"Export again with the folder's state, as a user who has the Master scope: those that exist get their blocks back. "+
		"Otherwise the next apply makes Terraform forget them.", r.folder.freeName(unseenFile)))
	slices.Sort(blocks)
	return blocks
}

// unseenInState returns the addresses that the state has and that lose their blocks. The value says whether this export looked for the object.
func (r *run) unseenInState(next outcome) map[address]bool {
	unseen := map[address]bool{}
	for k, prior := range r.priors {
		dropped := next.dropped[prior.address]
		gone := dropped != nil && dropped.gone || r.isKnownGone(k)
		if k.kind.Exported() && next.resources[k] == nil && (gone || r.folder.unseen[prior.address]) {
			unseen[prior.address] = gone
		}
	}
	return unseen
}

// unseenWithNoState allows for a state in another workspace or on another machine, which may have any of the folder's addresses.
func (r *run) unseenWithNoState(next outcome) map[address]bool {
	unseen := map[address]bool{}
	for from := range r.folder.unseen {
		if !r.folder.declared[from] {
			unseen[from] = false
		}
	}
	for from, o := range next.dropped {
		if o.gone && !o.lookup {
			unseen[from] = true
		}
	}
	for _, o := range next.resources {
		delete(unseen, o.address())
	}
	return unseen
}

// seesEverything reports whether the signed-in user is known to have the built-in scope.
func (r *run) seesEverything(ctx context.Context) bool {
	self, err := r.api.SignedInUser(ctx)
	return err == nil && slices.ContainsFunc(self.ScopeIDs.Value, func(id rest.ID) bool {
		scope, err := r.api.Scopes().Get(ctx, string(id))
		if err != nil {
			return false
		}
		everything, err := r.api.ShowsEverything(ctx, scope)
		return err == nil && everything
	})
}
