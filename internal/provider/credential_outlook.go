package provider

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// outlookServer tells the chain whether a vsa_credential may yet be read. Terraform shows
// a provider one resource at a time, and never says which others are coming.
type outlookServer struct {
	wholeServer
	applied    atomic.Bool
	credential func() bool
}

func newOutlookServer() *outlookServer {
	return &outlookServer{credential: sync.OnceValue(func() bool { return slices.ContainsFunc(moduleFolders(), declaresCredential) })}
}

// UpgradeResourceState is called for each object in the state, and for no import.
func (s *outlookServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	s.applied.Store(true)
	return s.wholeServer.UpgradeResourceState(ctx, req)
}

func (s *outlookServer) outlook() vsaauth.Outlook {
	return vsaauth.Outlook{Credential: s.credential(), Applied: s.applied.Load()}
}

// moduleFolders lists the root module, which is the working folder, and the modules that init found.
func moduleFolders() []string {
	var manifest struct{ Modules []struct{ Dir string } }
	data, _ := os.ReadFile(filepath.Join(config.DataFolder(os.Getenv), "modules", "modules.json"))
	_ = json.Unmarshal(data, &manifest) // A configuration with no modules has none.
	folders := []string{"."}
	for _, module := range manifest.Modules {
		folders = append(folders, module.Dir)
	}
	return slices.Compact(slices.Sorted(slices.Values(folders)))
}

// credentialBlock finds the resource in HCL or in JSON. A wrong answer only changes how long a first renewal waits.
var credentialBlock = regexp.MustCompile(`(?m)^\s*resource\s+"?vsa_credential\b|"vsa_credential"\s*:`)

func declaresCredential(folder string) bool {
	entries, _ := os.ReadDir(folder)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if kind := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json")); kind != ".tf" && kind != ".tofu" {
			return false
		}
		text, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
		return credentialBlock.Match(text)
	})
}
