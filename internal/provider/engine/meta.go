package engine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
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

	warnings warnings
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
	for _, warning := range m.warnings.take() {
		diags.AddWarning("Trouble with the VSA token", warning)
	}
	if err != nil {
		diags.AddError("Cannot "+action, advice.Sentence(err))
	}
	return err == nil
}

// Warn keeps a warning about the token for the next Report.
func (m *Meta[C]) Warn(warning error) { m.warnings.add(advice.Sentence(warning)) }

// warnings holds what the chain says between two chances to show it, each text once.
type warnings struct {
	mu    sync.Mutex
	texts []string
	shown int
}

func (w *warnings) add(text string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !slices.Contains(w.texts, text) {
		w.texts = append(w.texts, text)
	}
}

func (w *warnings) take() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	fresh := w.texts[w.shown:]
	w.shown = len(w.texts)
	return fresh
}

// ConfiguredDataSource gives a data source its name and its Meta.
type ConfiguredDataSource[C any] struct {
	*Meta[C]
	TypeName string
}

// Metadata implements datasource.DataSource.
func (s *ConfiguredDataSource[C]) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = TypePrefix + s.TypeName
}

// Configure implements datasource.DataSourceWithConfigure.
func (s *ConfiguredDataSource[C]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	s.Meta = metaOf[C](req.ProviderData)
}
