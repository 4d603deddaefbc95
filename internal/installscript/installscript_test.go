//go:build unix

package installscript_test

import (
	"encoding/base64"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const awkwardName = "O'Neil’s \"$(touch owned)\" `touch owned` %s\n</powershell> Größe"

// trial is a simulator with one package, and a folder that stands for a machine.
type trial struct {
	*vsasim.Server
	t       *testing.T
	options installscript.Options
	root    string
	// tools is the whole PATH of the script.
	tools string
}

func start(t *testing.T, operatingSystem, downloader string, switches vsasim.Switches) *trial {
	t.Helper()
	t.Parallel()
	sim, err := vsasim.Start(vsasim.Options{Switches: switches})
	must(t, err)
	t.Cleanup(sim.Close)
	group, _ := sim.MachineGroups.Named("quillstone.root")
	made := sim.Packages.Add(vsasim.Package{MachineGroupID: group.ID, AgentType: strings.Replace(operatingSystem, "linux", "null", 1)})
	tr := &trial{Server: sim, t: t, root: filepath.Join(t.TempDir(), "a machine"), tools: t.TempDir(), options: installscript.Options{
		OperatingSystem: operatingSystem, DownloadURL: sim.URL() + "/mkDefault.asp?id=" + made.ID,
		PackageName: awkwardName, CACertificate: sim.CACertificate(),
	}}
	must(t, os.Mkdir(tr.root, 0o700))
	for _, name := range strings.Fields("cat chmod grep head ls mkdir mktemp rm sed sleep tail " + downloader) {
		path, err := exec.LookPath(name)
		if err != nil {
			t.Skipf("this test needs %s", name)
		}
		must(t, os.Symlink(path, filepath.Join(tr.tools, name)))
	}
	return tr
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run checks the script's exit status and its last words.
func (tr *trial) run(succeeds bool, says string) {
	tr.t.Helper()
	script, err := installscript.Render(tr.options)
	must(tr.t, err)
	command := exec.CommandContext(tr.t.Context(), "/bin/sh")
	command.Stdin, command.Dir = strings.NewReader(script), tr.root
	command.Env = []string{"PATH=" + tr.tools, "VSA_INSTALL_ROOT=" + tr.root, "VSA_INSTALL_PAUSE=0", "VSASIM_COMPUTER_NAME=web01"}
	output, err := command.CombinedOutput()
	if (err == nil) != succeeds || !strings.Contains(string(output), "VSA agent ("+awkwardName+"): "+says) {
		tr.t.Fatalf("the script ended with %v, and should have said %q:\n%s", err, says, output)
	}
	if strings.Contains(string(output), "mkDefault") {
		tr.t.Errorf("the script printed the link:\n%s", output)
	}
	must(tr.t, filepath.WalkDir(tr.root, func(path string, _ fs.DirEntry, err error) error {
		if name := filepath.Base(path); name == "owned" || strings.HasPrefix(name, "vsa-agent.") {
			tr.t.Errorf("the script left %s", path)
		}
		return err
	}))
}

func (tr *trial) hasMachines(want int) {
	tr.t.Helper()
	if got := tr.Machines.Len(); got != want {
		tr.t.Errorf("the installer ran %d times, and should have run %d", got, want)
	}
}

func TestInstallsOnceDespiteFailedDownloads(t *testing.T) {
	for name, c := range map[string]struct {
		operatingSystem string
		switches        vsasim.Switches
	}{
		"linux": {"linux", vsasim.Switches{}}, "linux, switched": {"linux", vsasim.AllSwitches()},
		"mac": {"mac", vsasim.Switches{}}, "mac, switched": {"mac", vsasim.AllSwitches()},
	} {
		t.Run(name, func(t *testing.T) {
			tr := start(t, c.operatingSystem, "curl unzip", c.switches)
			// The system's installer, for a package that is a script.
			must(t, os.WriteFile(filepath.Join(tr.tools, "installer"), []byte("#!/bin/sh\nexec /bin/sh \"$2\"\n"), 0o700))
			tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Status: http.StatusServiceUnavailable})
			tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Drop: true})
			tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Status: http.StatusOK, Body: "<html>Back soon</html>"})
			tr.run(true, "installed.")
			tr.run(true, "an agent is installed already.")
			tr.hasMachines(1)
		})
	}
}

func TestFailsClearly(t *testing.T) {
	serves := func(body string) func(*trial) {
		return func(tr *trial) { tr.Inject(vsasim.Fault{Status: http.StatusOK, Body: body}) }
	}
	for name, c := range map[string]struct {
		arrange func(*trial)
		says    string
	}{
		"untrusted certificate": {func(tr *trial) { tr.options.CACertificate = "" }, "the download failed."},
		"unknown link":          {func(tr *trial) { tr.options.DownloadURL += "0" }, "the download failed."},
		"page for an installer": {serves("<html>"), "the link gave no installer"},
		"failing installer":     {serves("#!/bin/sh\nexit 3\n"), "./KcsSetup.sh ended with status 3."},
		"idle installer":        {serves("#!/bin/sh\n"), "the installer ended, but left no"},
	} {
		for _, downloader := range []string{"curl", "wget"} {
			t.Run(name+" with "+downloader, func(t *testing.T) {
				tr := start(t, "linux", downloader, vsasim.Switches{})
				c.arrange(tr)
				tr.run(false, c.says)
				tr.hasMachines(0)
			})
		}
	}
}

func TestTheWindowsScriptHoldsANameOnlyEncoded(t *testing.T) {
	script, err := installscript.Render(installscript.Options{OperatingSystem: "windows", DownloadURL: "https://vsa.example.com/x?id=1", PackageName: awkwardName})
	must(t, err)
	if !strings.Contains(script, "$package = [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String('"+base64.StdEncoding.EncodeToString([]byte(awkwardName))+"'))\n") ||
		!strings.Contains(script, "$url = 'https://vsa.example.com/x?id=1'\n") || regexp.MustCompile(`[^\n -~]|</powershell>|owned`).MatchString(script) {
		t.Error(script)
	}
}

func TestOnlyCertificatesAreCopied(t *testing.T) {
	const key = "-----BEGIN PRIVATE KEY-----\nc2VjcmV0\n-----END PRIVATE KEY-----\n"
	const certificate = "-----BEGIN CERTIFICATE-----\ncHVibGlj\n-----END CERTIFICATE-----\n"
	script, err := installscript.Render(installscript.Options{OperatingSystem: "linux", CACertificate: key + certificate})
	if err != nil || strings.Contains(script, "c2VjcmV0") || !strings.Contains(script, certificate) {
		t.Errorf("%v\n%s", err, script)
	}
	if _, err := installscript.Render(installscript.Options{OperatingSystem: "linux", CACertificate: "ca.pem"}); err == nil {
		t.Error("a file's name passed for a certificate")
	}
}
