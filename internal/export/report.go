package export

import (
	"cmp"
	"fmt"
	"slices"
)

// Report is what an export did, or in a dry run would do.
type Report struct {
	// Resources counts the resource blocks in the export's files afterwards.
	Resources int `json:"resources"`
	// Files are those that are written or deleted.
	Files []string `json:"files"`
	// Unmanaged gain a block, Changed have theirs rewritten, and Gone lose theirs.
	Unmanaged []Entry `json:"unmanaged"`
	Changed   []Entry `json:"changed"`
	Gone      []Entry `json:"gone"`
	Skipped   []Skip  `json:"skipped"`
	// Orphaned are in the folder's state and are left with no block, so a plan destroys them.
	Orphaned []Entry `json:"orphaned"`
	// Access is what users had, before this export, that no code gave them.
	Access []Access `json:"access"`
	// Customers are those that go to the customers' file.
	Customers []Entry `json:"customers"`
	// Unchecked counts the resource blocks that were not compared with VSA.
	Unchecked int `json:"unchecked"`
	// Notices are things for the user to do.
	Notices []string `json:"notices"`

	// unsettled is set if the next plan will act on something that the export has reported and left.
	unsettled bool
}

// UpToDate reports whether the files match VSA and the state, given that none of them changes.
func (r *Report) UpToDate() bool {
	return r.Unchecked == 0 && len(r.Orphaned) == 0 && len(r.Access) == 0 && !r.unsettled
}

// Entry is one object and its block.
type Entry struct {
	Address string `json:"address"`
	Type    string `json:"type"`
	ID      string `json:"id"`
	Name    string `json:"name,omitempty"`
	// Arguments are those that changed.
	Arguments []string `json:"arguments,omitempty"`
}

// Skip is something that could not be exported. If it has a block, it keeps it.
type Skip struct {
	What string `json:"what"`
	Why  string `json:"why"`
	// Failed marks a read that went wrong, as against one that the account may not make or an object that cannot be written.
	Failed bool `json:"failed"`
}

// newReport has empty lists, which JSON does not show as null.
func newReport() Report {
	return Report{
		Unmanaged: []Entry{}, Changed: []Entry{}, Gone: []Entry{}, Skipped: []Skip{}, Orphaned: []Entry{}, Notices: []string{},
		Access: []Access{}, Customers: []Entry{},
	}
}

func (r *Report) sort() {
	for _, entries := range [][]Entry{r.Unmanaged, r.Changed, r.Gone, r.Orphaned} {
		slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Address, b.Address) })
	}
	slices.SortFunc(r.Skipped, func(a, b Skip) int { return cmp.Compare(a.What, b.What) })
	slices.SortFunc(r.Access, func(a, b Access) int {
		return cmp.Or(cmp.Compare(a.User, b.User), cmp.Compare(a.Type, b.Type), cmp.Compare(a.Name, b.Name))
	})
	slices.Sort(r.Notices)
	r.Notices = slices.Compact(r.Notices)
}

func (o *object) entry(arguments ...string) Entry {
	return Entry{Address: o.address().String(), Type: typeName(o.kind), ID: o.ID, Name: o.Name, Arguments: arguments}
}

// noteLooseEnds reports what the next plan may act on although the export has not looked at it.
func (r *run) noteLooseEnds(next outcome) {
	r.report.unsettled = r.report.unsettled || len(next.unseen) > 0
	for _, o := range next.resources {
		if o.arguments == nil {
			r.report.Unchecked++
		}
		r.report.unsettled = r.report.unsettled || len(o.refused) > 0
		if o.prior != nil && o.block != nil && o.prior.address != o.block.address {
			r.report.unsettled = true
			r.report.Notices = append(r.report.Notices, fmt.Sprintf("The state has %s as %s. Add a moved block from that address to the new one.", o.address(), o.prior.address))
		}
	}
	for k, prior := range r.priors {
		if k.kind.Exported() && next.resources[k] == nil && next.dropped[prior.address] == nil && !next.unseen[prior.address] && !r.isKnownGone(k) {
			r.report.Orphaned = append(r.report.Orphaned, Entry{Address: prior.address.String(), Type: typeName(k.kind), ID: prior.texts["id"]})
		}
	}
}

// isKnownGone reports whether a read, or a whole list, has shown that VSA no longer has an object.
func (r *run) isKnownGone(k key) bool {
	if o := r.found[k]; o != nil {
		return o.gone
	}
	_, listed := r.lists[k.kind]
	return listed && r.listsWhole(k.kind)
}

func (r *run) skip(skip Skip) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.report.Skipped = append(r.report.Skipped, skip)
}
