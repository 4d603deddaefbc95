// Package installscript writes the scripts that download and install the VSA agent on a new machine.
package installscript

import (
	"cmp"
	"embed"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"regexp"
	"strings"
	"text/template"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// The operating systems that there is a script for, named as a package's agent type is.
const (
	Windows = "windows"
	Linux   = "linux"
	Mac     = "mac"
)

// LatestRevision is the newest text of the scripts. A changed script restarts or replaces the machines that have it
// as their user data, so a released revision is never edited: a change takes a new folder of templates.
const LatestRevision = 2

// Options are what a script is made from. Every text may hold any character.
type Options struct {
	// Revision is from 1 to LatestRevision, and is 1 unless set.
	Revision        int
	OperatingSystem string
	// DownloadURL is an https URL.
	DownloadURL string
	// PackageName appears in the script's messages, in place of the URL, which is a secret.
	PackageName string
	// CACertificate is PEM text that is trusted beside the system's roots. It may be empty.
	CACertificate string
}

//go:embed revision*/*.tmpl
var files embed.FS

// Render returns a POSIX shell script for Linux or macOS, and a PowerShell script for Windows.
func Render(options Options) (string, error) {
	name, known := map[string]string{Windows: "windows.ps1.tmpl", Linux: "unix.sh.tmpl", Mac: "unix.sh.tmpl"}[options.OperatingSystem]
	if !known {
		return "", advice.Errorf("there is no script for %q", options.OperatingSystem).Next("Choose %s, %s or %s.", Windows, Linux, Mac)
	}
	if options.Revision = cmp.Or(options.Revision, 1); options.Revision < 1 || options.Revision > LatestRevision {
		return "", advice.Errorf("there is no revision %d of the script", options.Revision).Next("Choose one from 1 to %d.", LatestRevision)
	}
	certificates := onlyCertificates(options.CACertificate)
	if certificates == "" && strings.TrimSpace(options.CACertificate) != "" {
		return "", advice.Errorf("ca_certificate holds no certificate").Next("Give the PEM text itself, which begins with -----BEGIN CERTIFICATE-----.")
	}
	options.CACertificate = certificates
	if options.Revision > 1 {
		// A line of its own could end the shell's here-document.
		oneLine := strings.NewReplacer("\n", " ", "\r", " ")
		options.PackageName, options.DownloadURL = oneLine.Replace(options.PackageName), oneLine.Replace(options.DownloadURL)
	}
	parsed, err := template.New(name).Funcs(template.FuncMap{"sh": shellText, "powershell": powerShellText}).
		ParseFS(files, fmt.Sprintf("revision%d/%s", options.Revision, name))
	if err != nil {
		return "", err
	}
	var script strings.Builder
	err = parsed.Execute(&script, options)
	// A checkout on Windows may have given the templates line ends that a shell refuses.
	return strings.ReplaceAll(script.String(), "\r\n", "\n"), err
}

// onlyCertificates keeps a private key that shares the PEM text from being copied to every machine.
func onlyCertificates(text string) string {
	var kept []byte
	for block, rest := pem.Decode([]byte(text)); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			kept = append(kept, pem.EncodeToMemory(block)...)
		}
	}
	return string(kept)
}

func shellText(text string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\x00", "").Replace(text) + "'"
}

var plainText = regexp.MustCompile(`^[\w \n./:?=&%+-]*$`)

// powerShellText encodes all but plain text. PowerShell ends a string at a typographic quote too, Windows may
// read the script in a code page that makes one of other letters, and EC2 ends a script at </powershell>.
func powerShellText(text string) string {
	if plainText.MatchString(text) {
		return "'" + text + "'"
	}
	return "[Text.Encoding]::UTF8.GetString([Convert]::FromBase64String('" + base64.StdEncoding.EncodeToString([]byte(text)) + "'))"
}
