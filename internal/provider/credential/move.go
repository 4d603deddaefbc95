package credential

import (
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// ChainMove lets only a plan of vsa_credential alone take a chain from another set-up. Any other
// plan is everyday work on a machine that lacks the owner's token_store, and would lock the owner out.
type ChainMove struct {
	mu               sync.Mutex
	from             vsaauth.Owner
	planned, refused bool
	hasOtherTypes    bool
}

func (m *ChainMove) plan(from vsaauth.Owner) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.from, m.planned = from, true
}

// RefuseUnlessAlone hears of each planned resource, in any order, and gives its error once.
func (m *ChainMove) RefuseUnlessAlone(typeName string) []*tfprotov6.Diagnostic {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.hasOtherTypes = m.hasOtherTypes || typeName != credentialTypeName
	if !m.planned || !m.hasOtherTypes || m.refused {
		return nil
	}
	m.refused = true
	return []*tfprotov6.Diagnostic{{
		Severity: tfprotov6.DiagnosticSeverityError, Summary: "Cannot move the token chain together with other resources", Detail: advice.Sentence(vsaauth.KeptBy(m.from)),
	}}
}
