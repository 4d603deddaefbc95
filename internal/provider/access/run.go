// Package access declares users, roles, scopes and the members of scopes.
package access

import (
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Run is what this package's resources know of each other in one plan or one apply. A provider's data embeds it.
type Run struct {
	// allowLeftoverAccess is the provider's setting.
	allowLeftoverAccess bool

	account   signedIn
	owners    owners
	handovers handovers
	// ended maps each user's membership that this apply has destroyed to whether VSA has kept it.
	// carriedTo maps a scope's id to that of the one that has taken its users.
	ended, carriedTo sync.Map
	// given holds the memberships that this apply has created. giving keeps those creates apart from the Delete that asks.
	given  sync.Map
	giving sync.RWMutex
	// leavers holds the ids of the users that the plan disables, and goneDisabled the names of the disabled ones that the refresh did not find.
	leavers, goneDisabled sync.Map
}

// NewRun takes the provider's setting allow_leftover_access.
func NewRun(allowLeftoverAccess bool) *Run {
	return &Run{allowLeftoverAccess: allowLeftoverAccess, owners: newOwners()}
}

func (r *Run) accessRun() *Run { return r }

func runOf(call vsa.Call) *Run { return call.ProviderData.(interface{ accessRun() *Run }).accessRun() }

// private is this package's private state. Released states hold these keys.
type private struct {
	// GivenByVSA lists the users who had a scope from its creation without being asked for.
	GivenByVSA []rest.ID `json:"given_by_vsa,omitempty"`
	// Withheld lists the users whose members have gone, and who are not to be carried over to a new scope.
	Withheld []rest.ID `json:"withheld,omitempty"`
	// ImportedScope and ImportedUser mark what Terraform did not make.
	ImportedScope bool `json:"imported_scope,omitempty"`
	ImportedUser  bool `json:"imported_user,omitempty"`
	// HidesDisabling marks a user whose record did not change when it was disabled.
	HidesDisabling bool `json:"hides_disabling,omitempty"`

	// The rest goes from a plan to its apply, and each plan sets it anew.

	// LosingUsers are those to take a scope from, in place.
	LosingUsers []rest.ID `json:"losing_users,omitempty"`
	// CreatesScope and CreatesMember tell the Delete of a replacement what will be created.
	CreatesScope  *successor `json:"creates_scope,omitempty"`
	CreatesMember string     `json:"creates_member,omitempty"`
	// EndsAnyway: the same plan takes away a member's scope, or the member itself.
	EndsAnyway bool `json:"ends_anyway,omitempty"`
	// MayRemain: a member that VSA keeps draws a warning, not an error.
	MayRemain bool `json:"may_remain,omitempty"`
	// CreatesEnabled tells the Delete of a user's replacement that the new one's enabled is unset.
	CreatesEnabled bool `json:"creates_enabled,omitempty"`
	// UserLeaves: the same plan disables a member's user.
	UserLeaves bool `json:"user_leaves,omitempty"`
}

func privateOf(call vsa.Call) *private { return engine.PrivateAs[private](call.Private) }
