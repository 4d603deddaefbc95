//go:build unix

package installscript_test

import (
	"encoding/pem"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// trial is a simulator with one package, and a folder that stands for a machine.
type trial struct {
	*vsasim.Server
	t       *testing.T
	options installscript.Options
	root    string
	// tools is the whole PATH of the script, and env the rest of its environment.
	tools string
	env   []string
}

func newTrial(t *testing.T, revision int, operatingSystem string, switches vsasim.Switches) *trial {
	t.Helper()
	t.Parallel()
	sim, err := vsasim.Start(vsasim.Options{Switches: switches})
	must(t, err)
	t.Cleanup(sim.Close)
	group, _ := sim.MachineGroups.Named("quillstone.root")
	made := sim.Packages.Add(vsasim.Package{MachineGroupID: group.ID, AgentType: strings.Replace(operatingSystem, "linux", "null", 1)})
	tr := &trial{Server: sim, t: t, root: filepath.Join(t.TempDir(), "a machine"), tools: t.TempDir(), options: installscript.Options{
		Revision: revision, OperatingSystem: operatingSystem, DownloadURL: sim.URL() + "/mkDefault.asp?id=" + made.ID,
		PackageName: awkwardName, CACertificate: sim.CACertificate(),
	}}
	must(t, os.Mkdir(tr.root, 0o700))
	return tr
}

func find(t *testing.T, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		t.Fatalf("this test needs %s on PATH", program)
	}
	return path
}

// provide puts a program on the machine's PATH, under a name.
func (tr *trial) provide(name, program string) {
	tr.t.Helper()
	must(tr.t, os.Symlink(find(tr.t, program), filepath.Join(tr.tools, name)))
}

// result is what a script printed.
type result struct {
	*trial
	output string
}

// execute checks a program's exit status, and that it neither printed the link nor left its files.
func (tr *trial) execute(status int, input, program string, arguments ...string) result {
	tr.t.Helper()
	command := exec.CommandContext(tr.t.Context(), program, arguments...)
	command.Stdin, command.Dir = strings.NewReader(input), tr.root
	command.Env = append([]string{"PATH=" + tr.tools, "VSA_INSTALL_ROOT=" + tr.root, "VSA_INSTALL_PAUSE=0", "VSASIM_COMPUTER_NAME=web01"}, tr.env...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != status {
		tr.t.Fatalf("the script ended with %v, and should have with status %d:\n%s", err, status, output)
	}
	must(tr.t, filepath.WalkDir(tr.root, func(path string, _ fs.DirEntry, err error) error {
		if name := filepath.Base(path); name == "owned" || strings.HasPrefix(name, "vsa-agent.") {
			tr.t.Errorf("the script left %s", path)
		}
		return err
	}))
	return result{tr, string(output)}.lacks("mkDefault")
}

// says looks for one of the script's own messages.
func (r result) says(message string) result {
	r.t.Helper()
	return r.prints("VSA agent (" + shownName(r.options) + "): " + message)
}

func (r result) prints(texts ...string) result {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.output, text) {
			r.t.Fatalf("the output lacks %q:\n%s", text, r.output)
		}
	}
	return r
}

func (r result) lacks(text string) result {
	r.t.Helper()
	if strings.Contains(r.output, text) {
		r.t.Fatalf("the output holds %q:\n%s", text, r.output)
	}
	return r
}

func (tr *trial) failThreeDownloads() {
	tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Status: http.StatusServiceUnavailable})
	tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Drop: true})
	tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Times: 1, Status: http.StatusOK, Body: "<html>Back soon</html>"})
}

func (tr *trial) serve(body string) { tr.Inject(vsasim.Fault{Status: http.StatusOK, Body: body}) }

// redirectOutOfTLS sends the link to a plain server, and fails the test if anything connects to that.
func (tr *trial) redirectOutOfTLS() {
	plain := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { tr.t.Error("the redirect was followed") }))
	tr.t.Cleanup(plain.Close)
	tr.Inject(vsasim.Fault{Path: "/mkDefault.asp", Status: http.StatusFound, Header: http.Header{"Location": {plain.URL + "/KcsSetup"}}})
}

// redirectEveryWay puts a server before the simulator, whose redirects take each form that a Location may have.
func (tr *trial) redirectEveryWay() {
	link := tr.options.DownloadURL
	front := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", map[string]string{"/a/1": "2?x=y/z", "/a/2": "/b/3", "/b/3": "//" + r.Host + "/4", "/4": link}[r.URL.Path])
		w.WriteHeader(http.StatusFound)
	}))
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	tr.t.Cleanup(front.Close)
	tr.options.DownloadURL = front.URL + "/a/1?from=/c/d"
	tr.options.CACertificate += string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}))
}

// proxy returns the URL of one that tunnels to the simulator alone, and fails the test unless it is used.
func (tr *trial) proxy() string {
	var used atomic.Bool
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		used.Store(true)
		server, err := new(net.Dialer).DialContext(tr.t.Context(), "tcp", strings.TrimPrefix(tr.URL(), "https://"))
		if err != nil {
			return
		}
		defer server.Close()
		client, _, _ := http.NewResponseController(w).Hijack()
		defer client.Close()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(client, server) }()
		_, _ = io.Copy(server, client)
	}))
	tr.t.Cleanup(func() {
		if proxy.Close(); !used.Load() {
			tr.t.Error("the proxy was not used")
		}
	})
	return proxy.URL
}
