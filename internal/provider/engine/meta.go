package engine

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// TypePrefix leads the name of every type.
const TypePrefix = "vsa_"

// Meta is what one configured provider shares with its resources. C is the API's client.
type Meta[C any] struct {
	API *C
	Now func() time.Time
	Run *Run
	// ProviderData is what embeds this.
	ProviderData any

	// warnings maps each text to whether it has been shown.
	warnings sync.Map
	// driftUnchecked is set once the user has been told that reads were skipped.
	driftUnchecked atomic.Bool
}

func (m *Meta[C]) meta() *Meta[C] { return m }

// metaOf finds the Meta in a provider's data, which embeds it. There is none while Terraform only validates.
func metaOf[C any](providerData any) *Meta[C] {
	if data, configured := providerData.(interface{ meta() *Meta[C] }); configured {
		return data.meta()
	}
	return nil
}

// Report turns the outcome of some work into diagnostics, with whatever the
// token chain had to say meanwhile. action completes "Cannot …". It returns
// whether the work succeeded.
func (m *Meta[C]) Report(diags *diag.Diagnostics, action string, err error) bool {
	for text := range m.warnings.Range {
		if m.warnings.CompareAndSwap(text, false, true) {
			diags.AddWarning("Trouble with the VSA token", text.(string))
		}
	}
	if err != nil {
		diags.AddError("Cannot "+action, advice.Sentence(err))
	}
	return err == nil
}

// Warn keeps a warning about the token for the next Report. Each text is shown once.
func (m *Meta[C]) Warn(warning error) { m.warnings.LoadOrStore(advice.Sentence(warning), false) }
