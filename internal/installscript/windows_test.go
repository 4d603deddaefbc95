//go:build unix && scripts

package installscript_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// windowsStandIns replace the service list and the installer. Each is one line, which standard input runs at once.
const windowsStandIns = `function Get-Service { if (Test-Path service) { 'Kaseya Agent' } }
function Start-Process($FilePath, $ArgumentList, [switch]$PassThru) { if (-not $env:IDLE_INSTALLER) { Add-Content service "$((Get-Content $FilePath).Substring(0, 2)) $ArgumentList" }; [pscustomobject]@{ ExitCode = 7 } | Add-Member ScriptMethod WaitForExit { $true } -PassThru }
`

type windowsTrial struct {
	*trial
	asFile bool
}

// bothWaysIn runs a test with the script as a file, and on standard input.
func bothWaysIn(t *testing.T, name string, test func(windowsTrial)) {
	inPowerShell(t, name+", as a file", true, test)
	inPowerShell(t, name+", on standard input", false, test)
}

func inPowerShell(t *testing.T, name string, asFile bool, test func(windowsTrial)) {
	t.Run(name, func(t *testing.T) {
		tr := newTrial(t, installscript.LatestRevision, "windows", vsasim.Switches{DownloadRedirects: true})
		tr.provide("curl.exe", "curl")
		tr.provide("dirname", "dirname") // pwsh may be a shell script that starts it.
		tr.env = []string{"HOME=" + t.TempDir(), "TMPDIR=" + tr.root, "LANG=C.UTF-8", "TERM=dumb", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1",
			"DOTNET_ROOT=" + os.Getenv("DOTNET_ROOT"), "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off"}
		test(windowsTrial{tr, asFile})
	})
}

// trustAsTheMachine moves the CA from the script to the machine, so that PowerShell downloads, and not curl.exe.
func (tr windowsTrial) trustAsTheMachine() {
	roots := filepath.Join(tr.tools, "roots.pem")
	must(tr.t, os.WriteFile(roots, []byte(tr.options.CACertificate), 0o600))
	tr.env, tr.options.CACertificate = append(tr.env, "SSL_CERT_FILE="+roots), ""
}

func (tr windowsTrial) between(status int, before, after string) result {
	tr.t.Helper()
	script := windowsStandIns + before + "\n" + render(tr.t, tr.options) + after
	if !tr.asFile {
		return tr.execute(status, script, find(tr.t, "pwsh"), "-NoProfile", "-NonInteractive", "-Command", "-")
	}
	path := filepath.Join(tr.tools, "user data.ps1")
	must(tr.t, os.WriteFile(path, []byte(script), 0o600))
	return tr.execute(status, "", find(tr.t, "pwsh"), "-NoProfile", "-NonInteractive", "-File", path)
}

func (tr windowsTrial) run(status int) result {
	tr.t.Helper()
	return tr.between(status, "", "")
}

func (tr windowsTrial) installedOnce() {
	tr.t.Helper()
	if runs, _ := os.ReadFile(filepath.Join(tr.root, "service")); strings.TrimSpace(string(runs)) != "MZ /s /e" {
		tr.t.Errorf("the installer's runs: %q", runs)
	}
}

const (
	windowsBefore = `Set-StrictMode -Version Latest; $url = 'theirs'; $ProgressPreference = 'Inquire'; $tls = [Net.ServicePointManager]::SecurityProtocol`
	windowsAfter  = `"after: $? $LASTEXITCODE $url $ErrorActionPreference $ProgressPreference $($tls -eq [Net.ServicePointManager]::SecurityProtocol) $(Test-Path function:Test-VsaAgent)"` + "\n"
)

func TestWindowsInstallsOnceBetweenOtherSteps(t *testing.T) {
	const untouched = "after: True 0 theirs Continue Inquire True False"
	bothWaysIn(t, "by itself", func(tr windowsTrial) {
		tr.redirectEveryWay()
		tr.trustAsTheMachine()
		tr.failThreeDownloads()
		tr.between(0, windowsBefore, windowsAfter).says("installed.").prints(untouched)
		tr.between(0, windowsBefore, windowsAfter).says("an agent is installed already.").prints(untouched)
		tr.installedOnce()
	})
	inPowerShell(t, "with a private CA", true, func(tr windowsTrial) {
		tr.run(0).says("installed.")
		tr.installedOnce()
	})
	inPowerShell(t, "through a proxy", true, func(tr windowsTrial) {
		tr.trustAsTheMachine()
		tr.between(0, "[Net.WebRequest]::DefaultWebProxy = [Net.WebProxy]::new('"+tr.proxy()+"')", "").says("installed.")
	})
}

func TestWindowsShowsAFailure(t *testing.T) {
	for says, arrange := range map[string]func(windowsTrial){
		"the download failed (":              func(tr windowsTrial) { tr.options.CACertificate = "" },
		"the download failed (status 404)":   func(tr windowsTrial) { tr.trustAsTheMachine(); tr.options.DownloadURL += "0" },
		"the link gave no installer":         func(tr windowsTrial) { tr.serve("<html>") },
		"the installer ended with status 7,": func(tr windowsTrial) { tr.env = append(tr.env, "IDLE_INSTALLER=1") },
	} {
		inPowerShell(t, says, true, func(tr windowsTrial) {
			arrange(tr)
			tr.run(1).says(says)
		})
	}
	bothWaysIn(t, "before other steps", func(tr windowsTrial) {
		tr.serve("<html>")
		// Standard input ends with the status of its last step.
		status := map[bool]int{true: 1, false: 0}[tr.asFile]
		tr.between(status, windowsBefore, windowsAfter).says("the link gave no installer").prints("after: False 1 theirs Continue Inquire True False")
		tr.between(0, "$ErrorActionPreference = 'Stop'; try {", "'went ' + 'on' } catch { 'they ' + 'caught it' }\n\n").prints("they caught it").lacks("went on")
	})
}

func TestWindowsRefusesARedirectOutOfTLS(t *testing.T) {
	for name, arrange := range map[string]func(windowsTrial){"by itself": windowsTrial.trustAsTheMachine, "with a private CA": func(windowsTrial) {}} {
		inPowerShell(t, name, false, func(tr windowsTrial) {
			arrange(tr)
			tr.redirectOutOfTLS()
			tr.run(1).says("the link redirects to an address that is not https").lacks("try 1")
		})
	}
}
