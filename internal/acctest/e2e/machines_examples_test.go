//go:build unix

package e2e

import (
	"encoding/json"
	"encoding/pem"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// cloudExample is one under examples/machine, with the machine's argument that takes the script.
type cloudExample struct{ folder, computerName, argument string }

var (
	linuxOnAWS     = cloudExample{"aws", "web01", "user_data"}
	windowsOnAWS   = cloudExample{"aws-windows", "app01", "user_data"}
	windowsOnAzure = cloudExample{"azure", "app01", "source"}
)

// apply runs the example's own VSA blocks, with fixed values in place of the cloud's, and returns what the machine is given.
func (e cloudExample) apply(t *testing.T) (p *project, given string) {
	p = start(t, vsasim.Switches{}, "")
	source, err := os.ReadFile(filepath.Join(examples, "machine", e.folder, "main.tf"))
	must(t, err)
	file, diagnostics := hclwrite.ParseConfig(source, "main.tf", hcl.InitialPos)
	equal(t, "syntax errors", diagnostics.HasErrors(), false)
	var config string
	for _, block := range file.Body().Blocks() {
		text, body := string(block.BuildTokens(nil).Bytes()), block.Body()
		switch {
		case block.Type() == "locals" || len(block.Labels()) == 2 && strings.HasPrefix(block.Labels()[0], "vsa_"):
			config += text
		case strings.Contains(text, ".script"):
			output{t, text}.says("ignore_changes = [" + e.argument + "]")
			argument := body.GetAttribute(e.argument)
			if argument == nil {
				argument = body.FirstMatchingBlock(e.argument, nil).Body().GetAttribute("script")
			}
			config += "output \"given\" {\nsensitive = true\nvalue = " + string(argument.Expr().BuildTokens(nil).Bytes()) + "\n}\n"
		}
	}
	p.configure(regexp.MustCompile(`depends_on.*|(aws|azurerm)_\w+\.\w+\.(\w+)`).ReplaceAllStringFunc(config, func(reference string) string {
		return map[string]string{
			"id": `"i-1"`, "virtual_machine_id": `"1"`, "computer_name": `"app01"`, "private_ip": `"10.0.0.5"`, "private_ip_address": `"10.0.0.5"`,
		}[reference[strings.LastIndex(reference, ".")+1:]]
	}))
	_, err = p.sim.API(http.MethodPost, "/system/orgs", `{"OrgRef": "acme", "OrgName": "Acme"}`)
	must(t, err)
	for _, address := range []string{"10.0.0.4", "10.0.0.5"} {
		p.sim.Machines.Add(vsasim.Machine{ComputerName: e.computerName, MachineGroupID: named(p, p.sim.MachineGroups, "acme.root").ID, IPAddress: address})
	}
	p.apply().lacks("mkDefault")
	return p, p.outputText("given")
}

func (p *project) outputText(name string) string {
	var state struct {
		Outputs map[string]struct{ Value string }
	}
	must(p.t, json.Unmarshal([]byte(p.read(stateFile)), &state))
	return state.Outputs[name].Value
}

func TestTheCloudExamplesTakeTheirOwnMachine(t *testing.T) {
	t.Parallel()
	for _, example := range []cloudExample{linuxOnAWS, windowsOnAWS, windowsOnAzure} {
		t.Run(example.folder, func(t *testing.T) {
			p, given := example.apply(t)
			output{t, given}.says("mkDefault.asp", "so other steps can go before and after it")
			atMost(t, "bytes of user data", len(given), 16<<10)
			output{t, p.read(stateFile)}.says(`"ip_address": "10.0.0.5"`)
		})
	}
}

func TestAFailedInstallInTheMachineExampleKeepsTheLinkSecret(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.fromExample("machine")
	p.sim.Inject(vsasim.Fault{Path: "/mkDefault.asp", Status: http.StatusOK, Body: "#!/bin/sh\nexit 3\n"})
	p.applyFails().says("ended with status 3").lacks("mkDefault")
}

func TestOnlyTheSecondRevisionLeavesOutUnrelatedCertificates(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	it := p.sim.Packages.Add(vsasim.Package{Name: "Acme servers", MachineGroupID: named(p, p.sim.MachineGroups, "quillstone.root").ID, AgentType: "null"})
	var config string
	for label, arguments := range map[string]string{
		"first": "", "second": "revision = 2", "released": "ca_certificate = \"\"\ndownload_url = \"https://vsa.example.com/mkDefault.asp?id=52000001\"",
	} {
		config += "data" + strings.TrimPrefix(resourceBlock("vsa_agent_installer."+label, `package_id = "`+it.ID+`"`, `operating_system = "linux"`, arguments), "\nresource") +
			"output " + label + " { value = nonsensitive(data.vsa_agent_installer." + label + ".script) }\n"
	}
	p.configure(config)
	p.apply()
	released, err := os.ReadFile("../../installscript/testdata/revision1/linux-plain.sh")
	must(t, err)
	equal(t, "the script with no revision", p.outputText("released"), string(released))

	first, second := p.outputText("first"), p.outputText("second")
	other := httptest.NewTLSServer(nil)
	other.Close()
	p.Env["VSA_CA_CERTIFICATE"] += string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: other.Certificate().Raw}))
	p.apply()
	equal(t, "the first revision changed", p.outputText("first") != first, true)
	equal(t, "the second revision", p.outputText("second"), second)
	equal(t, "its certificates", strings.Count(second, "BEGIN CERTIFICATE"), 1)
}

func TestTheComplianceExampleWarnsOfEachFault(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), "")
	p.fromExample("compliance")
	p.run("plan").lacks("Check block")
	atMost(t, "requests for each agent", p.sim.Count(http.MethodGet, "/assetmgmt/audit"), 2*5)

	files, dc := named(p, p.sim.Agents, "files01.servers.root.harborlight"), named(p, p.sim.Agents, "dc01.servers.root.harborlight")
	for _, product := range p.sim.SecurityProducts.Where(func(s vsasim.SecurityProduct) bool { return s.AgentID == files.ID }) {
		p.sim.SecurityProducts.Edit(product.ID, func(s *vsasim.SecurityProduct) { s.Active = false })
	}
	p.sim.LocalGroupMembers.Add(vsasim.LocalGroupMember{AgentID: dc.ID, Group: "Administrators", Member: "temp"})
	p.sim.Agents.Edit(dc.ID, func(a *vsasim.Agent) { a.BackupStatus = "Failed" })
	p.run("plan").says("No active antivirus on: "+files.Name+".", "Unexpected administrators: temp on "+dc.Name+".", "Backups failed on: "+dc.Name+".")
}

func TestALicenceKeyIsSensitive(t *testing.T) {
	p := start(t, vsasim.Switches{}, server+`
data "vsa_agent_licenses" "it" { agent_id = local.agent }
resource "terraform_data" "it" { input = data.vsa_agent_licenses.it.agent_licenses }`)
	p.run("plan").says("Example Backup").lacks("SIMUL-ATED0", "00000-SIM")
}

func TestNoExampleGoesStale(t *testing.T) {
	t.Parallel()
	must(t, filepath.WalkDir(examples, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".tf", ".hcl"}, filepath.Ext(path)) {
			return err
		}
		source, err := os.ReadFile(path)
		text := unwrapped(string(source))
		if date := regexp.MustCompile(`date = "\d{4}-[\d-]+`).FindString(text); date != "" {
			t.Errorf("%s has a fixed %s", path, date)
		}
		if strings.Count(text, `data "vsa_agent_installer"`) > strings.Count(text, "revision = 2") {
			t.Errorf("%s has an installer of an earlier revision", path)
		}
		return err
	}))
}
