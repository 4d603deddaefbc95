package export

import (
	"context"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// VSA may answer "not found" for an object outside the user's scope. Terraform may sign in as a user who still sees
// it, and would then destroy it for lack of a block. So unless this user sees everything, an object in state that seems
// deleted gets a removed block. Terraform then only lets go of it, whether it is gone or not.

// unseenFile holds those blocks. Each export makes it anew from the state, and reads only its addresses.
const unseenFile = "unseen.tf"

// removedBlocks returns the blocks of unseenFile.
func (r *run) removedBlocks(ctx context.Context, next outcome) []string {
	var unseen []*instance
	doubted := false
	for k, prior := range r.priors {
		dropped := next.dropped[prior.address]
		gone := dropped != nil && dropped.gone || r.isKnownGone(k)
		if k.kind.Exported() && next.resources[k] == nil && (gone || r.folder.unseen[prior.address]) {
			unseen, doubted = append(unseen, prior), doubted || !gone
		}
	}
	if len(unseen) == 0 || !doubted && r.seesEverything(ctx) {
		return nil
	}
	blocks := make([]string, len(unseen))
	for i, prior := range unseen {
		next.unseen[prior.address] = true
		blocks[i] = fmt.Sprintf("removed {\nfrom = %s\nlifecycle {\ndestroy = false\n}\n}\n", prior.address)
	}
	r.report.Notices = append(r.report.Notices, fmt.Sprintf("This VSA user's scope may hide objects that look deleted. %s keeps a plan from destroying them. "+
		"Run `terraform apply -refresh-only` and export again. Whatever is still in that file then exists: export as a user who sees it.", r.folder.freeName(unseenFile)))
	slices.Sort(blocks)
	return blocks
}

// seesEverything reports whether the signed-in user is known to have the Master scope.
func (r *run) seesEverything(ctx context.Context) bool {
	self, err := r.api.SignedInUser(ctx)
	return err == nil && slices.ContainsFunc(self.ScopeIDs.Value, func(id rest.ID) bool {
		scope, err := r.api.Scopes().Get(ctx, string(id))
		return err == nil && scope.BuiltIn()
	})
}
