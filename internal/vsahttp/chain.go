package vsahttp

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"slices"
	"sync"
	"time"
)

// serverChain is what the server sent when NeededCertificates first asked.
type serverChain struct {
	sync.Mutex
	sent []*x509.Certificate
}

// NeededCertificates returns, as PEM, those of the configured certificates that verifying a server takes.
// Its request carries no credentials.
func (t *Transport) NeededCertificates(ctx context.Context, server Server) (string, error) {
	var configured []*x509.Certificate
	for block, rest := pem.Decode([]byte(t.caCertificate)); block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			configured = append(configured, certificate)
		}
	}
	if len(configured) == 0 {
		return "", nil
	}
	t.chain.Lock()
	defer t.chain.Unlock()
	const tries = 3
	for try, pacer := 1, NewPacer(time.Second/4, time.Second); t.chain.sent == nil && try <= tries; try++ {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, server.API("/echo"), nil)
		if err != nil {
			return "", err
		}
		reply, err := t.Send(request)
		if err != nil && (try == tries || pacer.Wait(ctx, 0) != nil) {
			return "", err
		}
		t.chain.sent = reply.certificates
	}
	if t.chain.sent == nil {
		return "", nil
	}
	var text []byte
	for _, certificate := range needed(t.chain.sent, configured) {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})...)
	}
	return string(text), nil
}

// needed returns what the chains from a server's certificate hold beyond what the server sends, and their ends.
// Neither the order of the configured certificates nor an unrelated one changes it.
func needed(sent, configured []*x509.Certificate) (kept []*x509.Certificate) {
	options := x509.VerifyOptions{Roots: x509.NewCertPool(), Intermediates: x509.NewCertPool()}
	for _, certificate := range slices.Concat(sent[1:], configured) {
		options.Intermediates.AddCert(certificate)
	}
	// Some clients accept only a chain that ends at a root, so such a chain comes first.
	for _, rootsOnly := range []bool{true, false} {
		for _, certificate := range configured {
			if !rootsOnly || bytes.Equal(certificate.RawIssuer, certificate.RawSubject) {
				options.Roots.AddCert(certificate)
			}
		}
		chains, err := sent[0].Verify(options)
		if err != nil {
			continue
		}
		for _, chain := range chains {
			for i, certificate := range chain {
				if i == len(chain)-1 || !slices.ContainsFunc(sent, certificate.Equal) {
					kept = append(kept, certificate)
				}
			}
		}
		break
	}
	slices.SortFunc(kept, func(a, b *x509.Certificate) int { return bytes.Compare(a.Raw, b.Raw) })
	return slices.CompactFunc(kept, (*x509.Certificate).Equal)
}
