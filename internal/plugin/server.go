package plugin

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/credential"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Server is the whole plugin protocol. The plugin library finds list resources and actions by
// a type assertion, so a wrapper of ProviderServer alone would hide them.
type Server interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
	tfprotov6.ActionServer
}

// NewServer returns the provider as Terraform meets it.
func NewServer(options provider.Options) Server {
	listener := &stateListener{hasCredential: sync.OnceValue(credential.IsConfigured)}
	options.Outlook, options.OnConfigure = listener.outlook, listener.configured.Store
	listener.Server = providerserver.NewProtocol6(provider.New(options))().(Server)
	return listener
}

// stateListener tells the plan guards and the token chain what Terraform has in state.
// The plugin framework hears of each object without asking its resource.
type stateListener struct {
	Server
	// configured is what the latest Configure made.
	configured    atomic.Pointer[credential.Data]
	applied       atomic.Bool
	applying      atomic.Bool
	hasCredential func() bool
}

// UpgradeResourceState is called for each object in the state, and for no import.
func (s *stateListener) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	s.applied.Store(true)
	if data := s.configured.Load(); data != nil && req.RawState != nil {
		data.Run.NoteStored(strings.TrimPrefix(req.TypeName, engine.TypePrefix), req.RawState.JSON)
	}
	return s.Server.UpgradeResourceState(ctx, req)
}

// ApplyResourceChange is the first sure sign of an apply, which Terraform gives a process of its own.
func (s *stateListener) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	s.applying.Store(true)
	return s.Server.ApplyResourceChange(ctx, req)
}

func (s *stateListener) outlook() vsaauth.Outlook {
	return vsaauth.Outlook{Credential: s.hasCredential(), Applied: s.applied.Load(), Applying: s.applying.Load()}
}
