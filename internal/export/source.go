package export

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

const localName = "vsa"

// requirement is what a folder says about the provider.
type requirement struct {
	// required: there is a required_providers block, of which there may be only one. named: it names this provider.
	required, named, configured bool
	source                      string
}

var settings = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{{Type: "required_providers"}, {Type: "cloud"}, {Type: "backend", LabelNames: []string{"type"}}}}

func (f *folder) noteSettings(body hcl.Body) {
	content, _, _ := body.PartialContent(settings)
	for _, b := range content.Blocks {
		if b.Type != "required_providers" {
			f.hasBackend = true
			continue
		}
		f.required = true
		if source := literals(argument(b.Body, localName))["source"]; source != "" {
			f.named, f.source = true, source
		}
	}
}

var (
	sourceForm   = regexp.MustCompile(`^([\w.:-]+/)?[\w-]+/[\w-]+$`)
	lockedSource = regexp.MustCompile(`(?m)^provider "([^"]+/vsa)"`)
)

// CheckSource says what is wrong with the value of --provider-source.
func CheckSource(source string) error {
	if source != "" && !sourceForm.MatchString(source) {
		return fmt.Errorf("--provider-source must be NAMESPACE/TYPE or HOST/NAMESPACE/TYPE, like %s", provider.Address)
	}
	return nil
}

// chooseSource prefers the configuration's, then the flag's, then that of the folder's modules, which the lock file shows.
func (f *folder) chooseSource(asked string) error {
	if f.named && asked != "" && !strings.EqualFold(asked, f.source) {
		return advice.Errorf("--provider-source is %s, but %s requires %s", asked, f.dir, f.source).
			Next("Leave the flag out. To move to another source, edit required_providers and run `terraform state replace-provider`.")
	}
	locked := ""
	lock, _ := os.ReadFile(filepath.Join(f.dir, ".terraform.lock.hcl")) // A new folder has none.
	if match := lockedSource.FindSubmatch(lock); match != nil {
		locked = string(match[1])
	}
	f.source = cmp.Or(f.source, asked, locked, provider.Address)
	return nil
}

// providerBlocks returns what the folder lacks for finding the provider, and a notice of what cannot be added to it.
func (f *folder) providerBlocks() (text, notice string) {
	switch {
	case f.named:
		return "", ""
	case f.required:
		return "", fmt.Sprintf("Add %s = { source = %q } to the required_providers block in %s.", localName, f.source, f.dir)
	}
	text = strings.Replace(provider.Requirements, provider.Address, f.source, 1)
	if !f.configured {
		text += "\n# It signs in from the VSA_* variables, as the export did.\nprovider \"vsa\" {}\n"
	}
	return text, ""
}
