//go:build unix

package e2e

import (
	"bufio"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestDebugServesOneCommandAfterAnother(t *testing.T) {
	p := start(t, vsasim.Switches{}, credential+acme)
	served := p.Command(t.Context(), filepath.Join(providerDir, tfcli.ProviderName), "-debug")
	stdout, err := served.StdoutPipe()
	must(t, err)
	must(t, served.Start())
	const variable = "TF_REATTACH_PROVIDERS"
	for lines := bufio.NewScanner(stdout); p.Env[variable] == "" && lines.Scan(); {
		if _, value, found := strings.Cut(lines.Text(), variable+"="); found {
			p.Env[variable] = strings.Trim(value, "'")
		}
	}
	// Now only that process has a provider, and knows the server.
	delete(p.Env, "TF_CLI_CONFIG_FILE")
	delete(p.Env, "VSA_URL")
	p.apply()
	equal(t, "the organization stands", p.hasOrganization("acme"), true)
	p.planIsEmpty()
	p.destroy()
	equal(t, "the organization stands", p.hasOrganization("acme"), false)
	must(t, served.Process.Signal(os.Interrupt))
	must(t, served.Wait())
}
