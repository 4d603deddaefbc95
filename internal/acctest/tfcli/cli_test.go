package tfcli_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/armor"
	"github.com/ProtonMail/go-crypto/openpgp/packet"
	"github.com/hashicorp/hc-install/releases"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
)

const released = "the released program"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// machineWith leaves only these programs on PATH, and returns their folder.
func machineWith(t *testing.T, programs ...string) string {
	dir := t.TempDir()
	for _, name := range programs {
		must(t, os.WriteFile(filepath.Join(dir, tfcli.Executable(name)), nil, 0o700))
	}
	t.Setenv("PATH", dir)
	t.Setenv(tfcli.CLIVariable, "")
	return dir
}

func zipped(t *testing.T, content string) string {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	file, err := writer.Create(tfcli.Executable("terraform"))
	must(t, err)
	_, err = io.WriteString(file, content)
	must(t, err)
	must(t, writer.Close())
	return archive.String()
}

// sign returns a detached signature by a new key, and that key's public half.
func sign(t *testing.T, text string) (signature, publicKey string) {
	signer, err := openpgp.NewEntity("releases", "", "", &packet.Config{Algorithm: packet.PubKeyAlgoEdDSA})
	must(t, err)
	var signed, key strings.Builder
	must(t, openpgp.DetachSign(&signed, signer, strings.NewReader(text), nil))
	armored, err := armor.Encode(&key, openpgp.PublicKeyType, nil)
	must(t, err)
	must(t, signer.Serialize(armored))
	must(t, armored.Close())
	return signed.String(), key.String()
}

// releaseSite stands in for HashiCorp's, on loopback. It signs the checksum of the released program, and serves the given one.
func releaseSite(t *testing.T, served string) *releases.ExactVersion {
	release := tfcli.Release()
	sums := fmt.Sprintf("%x  terraform.zip\n", sha256.Sum256([]byte(zipped(t, released))))
	signature, key := sign(t, sums)
	folder := fmt.Sprintf("/terraform/%s/", release.Version)
	files := map[string]string{
		"index.json": fmt.Sprintf(`{"name": "terraform", "version": %q, "shasums": "terraform_SHA256SUMS", "shasums_signature": "terraform_SHA256SUMS.sig",
			"builds": [{"os": %q, "arch": %q, "filename": "terraform.zip", "url": %q}]}`, release.Version, runtime.GOOS, runtime.GOARCH, folder+"terraform.zip"),
		"terraform_SHA256SUMS":     sums,
		"terraform_SHA256SUMS.sig": signature,
		"terraform.zip":            zipped(t, served),
	}
	routes := http.NewServeMux()
	for name, content := range files {
		routes.HandleFunc(folder+name, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/"+strings.TrimPrefix(path.Ext(name), "."))
			_, _ = io.WriteString(w, content)
		})
	}
	site := httptest.NewServer(routes)
	t.Cleanup(site.Close)

	// As the proxy for every request, this sees them all and lets none leave the machine.
	throughSite := &http.Transport{Proxy: func(request *http.Request) (*url.URL, error) {
		if request.URL.Host != site.Listener.Addr().String() {
			t.Errorf("a request went to %s", request.URL)
		}
		return url.Parse(site.URL)
	}}
	t.Setenv("CHECKPOINT_DISABLE", "1")
	release.ApiBaseURL, release.ArmoredPublicKey, release.HTTPClient = site.URL, key, &http.Client{Transport: throughSite}
	return release
}

func TestFindCLIPrefersWhatIsInstalled(t *testing.T) {
	for _, c := range []struct {
		installed    []string
		chosen, want string
	}{
		{installed: []string{"terraform", "tofu"}, want: "terraform"},
		{installed: []string{"tofu"}, want: "tofu"},
		{installed: []string{"terraform", "tofu"}, chosen: "tofu", want: "tofu"},
		{installed: []string{"terraform", "other"}, chosen: "./other", want: "other"},
	} {
		dir := machineWith(t, c.installed...)
		t.Chdir(dir)
		t.Setenv(tfcli.CLIVariable, c.chosen)
		found, err := tfcli.FindCLI(t.Context(), releaseSite(t, released), t.TempDir())
		if want := filepath.Join(dir, tfcli.Executable(c.want)); err != nil || found != want {
			t.Errorf("%+v: got %q, %v; want %q", c, found, err, want)
		}
	}
}

func TestFindCLIDoesNotPassOverAWrongChoice(t *testing.T) {
	machineWith(t, "terraform")
	t.Setenv(tfcli.CLIVariable, "tofu")
	if _, err := tfcli.FindCLI(t.Context(), releaseSite(t, released), t.TempDir()); err == nil || !strings.Contains(err.Error(), tfcli.CLIVariable) {
		t.Fatalf("got %v, want an error that names the variable", err)
	}
}

func TestFindCLIFetchesWhenThereIsNone(t *testing.T) {
	dir := machineWith(t)
	fetched, err := tfcli.FindCLI(t.Context(), releaseSite(t, released), dir)
	must(t, err)
	content, err := os.ReadFile(fetched)
	must(t, err)
	if runnable, _ := exec.LookPath("terraform"); runnable != fetched || string(content) != released {
		t.Fatalf("%s holds %q, and the runnable program in %s is %q", fetched, content, dir, runnable)
	}
}

func TestFindCLIRefusesADamagedDownload(t *testing.T) {
	dir := machineWith(t)
	_, err := tfcli.FindCLI(t.Context(), releaseSite(t, "another program"), dir)
	if err == nil || !strings.Contains(err.Error(), "did not match its checksum") || !strings.Contains(err.Error(), "Install one of them") {
		t.Fatalf("got %v, want the cause and the next step", err)
	}
}
