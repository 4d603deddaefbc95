package provider

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

// storedStateServer shows the plan guards each object that Terraform has in
// state. The plugin framework answers this call without asking the resource.
type storedStateServer struct {
	wholeServer
	// ledger is that of the latest Configure.
	ledger *atomic.Pointer[engine.Ledger]
}

func (s storedStateServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if ledger := s.ledger.Load(); ledger != nil && req.RawState != nil {
		ledger.NoteStored(req.TypeName, req.RawState.JSON)
	}
	return s.wholeServer.UpgradeResourceState(ctx, req)
}
