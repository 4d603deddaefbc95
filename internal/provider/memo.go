package provider

import (
	"context"
	"encoding/json"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// memo is what a resource remembers in Terraform's private state. Released
// states hold it, so a field may be added but never renamed.
type memo struct {
	// Importing lasts from an import to the read that follows it.
	Importing bool `json:"importing,omitempty"`
	// Imported lasts until the first update: names in state are in VSA's spelling, not the configuration's.
	Imported bool `json:"imported,omitempty"`
	// Unread lists the arguments that VSA did not show at import.
	Unread []string `json:"unread,omitempty"`

	// RotationDue carries a credential's verdict from the plan to an apply whose clock may be behind.
	RotationDue bool `json:"rotation_due,omitempty"`
	// ParentChosen marks a machine group whose parent came from the configuration, not from VSA.
	ParentChosen bool `json:"parent_chosen,omitempty"`
	// GivenByVSA lists the users who had a scope from its creation without being asked for.
	GivenByVSA []rest.ID `json:"given_by_vsa,omitempty"`
	// HidesDisabling marks a user whose record did not change when it was disabled.
	HidesDisabling bool `json:"hides_disabling,omitempty"`
	// ScheduledAt is when a schedule was last sent.
	ScheduledAt time.Time `json:"scheduled_at,omitzero"`
}

const memoKey = "memo"

type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

func readMemo(ctx context.Context, private privateState) (m memo) {
	data, _ := private.GetKey(ctx, memoKey)
	_ = json.Unmarshal(data, &m) // Most resources have none.
	return m
}

func (m memo) save(ctx context.Context, private privateState) diag.Diagnostics {
	data, _ := json.Marshal(m) // It holds nothing that JSON cannot.
	if string(data) == "{}" {
		data = nil
	}
	return private.SetKey(ctx, memoKey, data)
}
