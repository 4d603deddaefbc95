// Package installscript writes the scripts that download and install the VSA agent on a new machine.
package installscript

import (
	"embed"
	"encoding/base64"
	"encoding/pem"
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

// Options are what a script is made from. Every text may hold any character.
type Options struct {
	OperatingSystem string
	// DownloadURL is an https URL.
	DownloadURL string
	// PackageName appears in the script's messages, in place of the URL, which is a secret.
	PackageName string
	// CACertificate is PEM text that is trusted beside the system's roots. It may be empty.
	CACertificate string
}

//go:embed *.tmpl
var files embed.FS

var scripts = template.Must(template.New("").Funcs(template.FuncMap{"sh": shellText, "powershell": powerShellText}).ParseFS(files, "*.tmpl"))

// Render returns a POSIX shell script for Linux or macOS, and a PowerShell script for Windows.
func Render(options Options) (string, error) {
	name, known := map[string]string{Windows: "windows.ps1.tmpl", Linux: "unix.sh.tmpl", Mac: "unix.sh.tmpl"}[options.OperatingSystem]
	if !known {
		return "", advice.Errorf("there is no script for %q", options.OperatingSystem).Next("Choose %s, %s or %s.", Windows, Linux, Mac)
	}
	certificates := onlyCertificates(options.CACertificate)
	if certificates == "" && strings.TrimSpace(options.CACertificate) != "" {
		return "", advice.Errorf("ca_certificate holds no certificate").Next("Give the PEM text itself, which begins with -----BEGIN CERTIFICATE-----.")
	}
	options.CACertificate = certificates
	var script strings.Builder
	err := scripts.ExecuteTemplate(&script, name, options)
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
