package installscript_test

import (
	"encoding/base64"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/installscript"
)

const (
	awkwardName = "O'Neil’s \"$(touch owned)\" `touch owned` %s\nEND_OF_VSA_AGENT_SCRIPT\n</powershell> Größe"
	certificate = "-----BEGIN CERTIFICATE-----\ncHVibGlj\n-----END CERTIFICATE-----\n"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func render(t *testing.T, options installscript.Options) string {
	t.Helper()
	script, err := installscript.Render(options)
	must(t, err)
	return script
}

// The fixtures of revision 1 are what 0.2.0 wrote. None may ever be edited.
func TestEachRevisionKeepsItsText(t *testing.T) {
	for revision := range installscript.LatestRevision + 1 {
		for system, extension := range map[string]string{"linux": "sh", "mac": "sh", "windows": "ps1"} {
			for variant, options := range map[string]installscript.Options{
				"plain":      {PackageName: "Acme servers"},
				"private-ca": {PackageName: "O'Neil’s\nGröße", CACertificate: certificate},
			} {
				options.Revision, options.OperatingSystem, options.DownloadURL = revision, system, "https://vsa.example.com/mkDefault.asp?id=52000001"
				path := fmt.Sprintf("testdata/revision%d/%s-%s.%s", max(1, revision), system, variant, extension)
				want, err := os.ReadFile(path)
				must(t, err)
				if got := render(t, options); got != string(want) {
					t.Errorf("revision %d differs from %s:\n%s", revision, path, got)
				}
			}
		}
	}
	if _, err := installscript.Render(installscript.Options{OperatingSystem: "linux", Revision: installscript.LatestRevision + 1}); err == nil {
		t.Error("a revision that does not exist gave a script")
	}
}

func TestTheWindowsScriptHoldsANameOnlyEncoded(t *testing.T) {
	for revision := 1; revision <= installscript.LatestRevision; revision++ {
		options := installscript.Options{Revision: revision, OperatingSystem: "windows", DownloadURL: "https://vsa.example.com/x?id=1", PackageName: awkwardName}
		script, name := render(t, options), base64.StdEncoding.EncodeToString([]byte(shownName(options)))
		if !strings.Contains(script, "$package = [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String('"+name+"'))\n") ||
			!strings.Contains(script, "$url = 'https://vsa.example.com/x?id=1'\n") || regexp.MustCompile(`[^\n -~]|</powershell>|owned`).MatchString(script) {
			t.Error(script)
		}
	}
}

// shownName is the package's name in the script's messages.
func shownName(options installscript.Options) string {
	if options.Revision == 1 {
		return options.PackageName
	}
	return strings.ReplaceAll(options.PackageName, "\n", " ")
}

func TestOnlyCertificatesAreCopied(t *testing.T) {
	const key = "-----BEGIN PRIVATE KEY-----\nc2VjcmV0\n-----END PRIVATE KEY-----\n"
	script := render(t, installscript.Options{OperatingSystem: "linux", CACertificate: key + certificate})
	if strings.Contains(script, "c2VjcmV0") || !strings.Contains(script, certificate) {
		t.Error(script)
	}
	if _, err := installscript.Render(installscript.Options{OperatingSystem: "linux", CACertificate: "ca.pem"}); err == nil {
		t.Error("a file's name passed for a certificate")
	}
}
