//go:build unix && scripts

package e2e

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// runOnMachine runs a program in the project's folder, which stands for the machine's disk.
func (p *project) runOnMachine(program string, args ...string) output {
	p.t.Helper()
	path, err := exec.LookPath(program)
	must(p.t, err)
	p.Setenv("VSA_INSTALL_ROOT="+p.Dir, "VSA_INSTALL_PAUSE=0", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1", "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off")
	printed, err := p.Command(p.t.Context(), path, args...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("%s: %v\n%s", program, err, printed)
	}
	return output{p.t, string(printed)}
}

func TestUserDataOfLinuxOnAWS(t *testing.T) {
	p, given := linuxOnAWS.apply(t)
	must(t, p.Write("user-data", given))
	p.runOnMachine("cloud-init", "schema", "--config-file", "user-data").says("Valid")
	output{t, given}.says(`"hostname": "web01"`, `"fqdn": "web01"`, `"prefer_fqdn_over_hostname": false`, `"preserve_hostname": false`)

	// The line that cloud-init would write for the command.
	must(t, p.Write("runcmd.tf", `output "runcmd" {
  value = join(" ", [for word in yamldecode(file("user-data")).runcmd[0] : "'${replace(word, "'", "'\\''")}'"])
}`))
	p.apply()
	p.runOnMachine("sh", "-c", p.outputText("runcmd")).says("installed.")
}

func TestUserDataOfWindowsOnAWS(t *testing.T) {
	p, given := windowsOnAWS.apply(t)
	script, rest, _ := strings.Cut(strings.TrimPrefix(given, "<powershell>\n"), "</powershell>")
	equal(t, "what follows the script", strings.TrimSpace(rest), "<persist>true</persist>")
	must(t, p.Write("user-data.ps1", `
function Get-Service { if (Test-Path service) { 'Kaseya Agent' } }
function Rename-Computer($NewName, [switch]$Force, [switch]$Restart) { "restarts as ${NewName}: $Restart" }
function Start-Process { Set-Content service ''; [pscustomobject]@{} | Add-Member ScriptMethod WaitForExit { $true } -PassThru }
function curl.exe { curl @args }
`+script))
	startAs := func(name string) output {
		p.Setenv("COMPUTERNAME=" + name)
		return p.runOnMachine("pwsh", "-NoProfile", "-NonInteractive", "-File", filepath.Join(p.Dir, "user-data.ps1"))
	}
	startAs("EC2AMAZ-1A2B3C4").says("restarts as app01: True").lacks("VSA agent")
	startAs("APP01").says("installed.").lacks("restarts")
	startAs("RENAMED").says("installed already").lacks("restarts")
}
