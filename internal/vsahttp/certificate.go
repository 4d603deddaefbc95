package vsahttp

import (
	"crypto/x509"
	"encoding/pem"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

const certificateStart = "-----BEGIN CERTIFICATE-----"

// trustedRoots returns the system's roots and those in text, or nil for the system's alone.
func trustedRoots(text string) (*x509.CertPool, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	found := 0
	for block, rest := pem.Decode(tidyPEM(text)); block != nil; block, rest = pem.Decode(rest) {
		if block.Type != "CERTIFICATE" {
			continue
		}
		found++
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, advice.Errorf("certificate %d in ca_certificate is damaged: %w", found, err).
				Next("Export it again in PEM form (Base-64 encoded X.509).")
		}
		roots.AddCert(certificate)
	}
	if found == 0 {
		return nil, advice.Errorf("ca_certificate holds no whole PEM certificate").
			Next(`Give the text from %s to its END line, not a file name: ca_certificate = file("ca.pem"), or for a command --ca-certificate-file ca.pem.`, certificateStart)
	}
	return roots, nil
}

// CACertificate returns the PEM text that is trusted beside the system's roots, or "".
func (t *Transport) CACertificate() string { return t.caCertificate }

// tidyPEM undoes what editors, heredocs and secret stores do to PEM, whose
// decoder wants each marker alone at the start of a line.
func tidyPEM(text string) []byte {
	const end = "-----END CERTIFICATE-----"
	return []byte(strings.NewReplacer(
		certificateStart, "\n"+certificateStart+"\n",
		end, "\n"+end+"\n",
		"\r", "\n",
		`\r`, "\n",
		`\n`, "\n",
	).Replace(string(withoutByteOrderMark([]byte(text)))))
}
