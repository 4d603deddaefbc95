package vsahttp

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestOnlyTheCertificatesOfTheServersChainAreNeeded(t *testing.T) {
	certificates, keys := map[string]*x509.Certificate{}, map[string]ed25519.PrivateKey{}
	for _, pair := range [][2]string{{"root", "root"}, {"issuer", "root"}, {"leaf", "issuer"}, {"other", "other"}, {"alone", "alone"}} {
		name, issuer := pair[0], pair[1]
		_, keys[name], _ = ed25519.GenerateKey(nil)
		certificates[name] = &x509.Certificate{Subject: pkix.Name{CommonName: name}, IsCA: name != "leaf" && name != "alone", BasicConstraintsValid: true,
			NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().AddDate(1, 0, 0)}
		der, err := x509.CreateCertificate(rand.Reader, certificates[name], certificates[issuer], keys[name].Public(), keys[issuer])
		if err == nil {
			certificates[name], err = x509.ParseCertificate(der)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	named := func(names string) (found []*x509.Certificate) {
		for name := range strings.FieldsSeq(names) {
			found = append(found, certificates[name])
		}
		return found
	}
	for _, c := range []struct{ sent, configured, want string }{
		{"leaf issuer", "root", "root"},
		{"leaf issuer", "other root issuer root", "root"},
		{"leaf issuer root", "other root", "root"},
		{"leaf", "root other issuer", "issuer root"},
		{"leaf issuer", "other issuer", "issuer"},
		{"leaf issuer", "other", ""},
		{"alone", "root alone", "alone"},
	} {
		var got []string
		for _, certificate := range needed(named(c.sent), named(c.configured)) {
			got = append(got, certificate.Subject.CommonName)
		}
		if slices.Sort(got); strings.Join(got, " ") != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
