// Package authtest joins vsaauth to the simulator, for tests.
package authtest

import (
	"os"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// NoSystemRoots is an environment in which a process trusts the simulator alone.
// Reading the system's certificates can be most of a short process's work.
var NoSystemRoots = []string{"SSL_CERT_FILE=" + os.DevNull, "SSL_CERT_DIR=" + os.DevNull}

// TokenRoute is where the simulator takes refresh tokens, as vsasim.Fault names it.
const TokenRoute = "/token"

// Simulator starts one that stops with the test.
func Simulator(t testing.TB) *vsasim.Server {
	t.Helper()
	sim, err := vsasim.Start(vsasim.Options{})
	if err != nil {
		t.Fatalf("starting the simulator: %v", err)
	}
	t.Cleanup(sim.Close)
	return sim
}

// OAuth returns the client that is registered on the simulator at address.
func OAuth(address, caCertificate string, now func() time.Time) (*vsaauth.OAuth, error) {
	transport, err := vsahttp.NewTransport(vsahttp.Options{CACertificate: caCertificate})
	return &vsaauth.OAuth{
		Account:      Account(address),
		ClientSecret: vsasim.ClientSecret,
		RedirectURI:  vsasim.RedirectURI,
		Transport:    transport,
		Now:          now,
	}, err
}

// Account names that client.
func Account(address string) vsaauth.Account {
	return vsaauth.Account{Server: vsahttp.Server(address), ClientID: vsasim.ClientID}
}

// NoSecrets fails the test if text holds one of secrets.
func NoSecrets(t testing.TB, text string, secrets []string) {
	t.Helper()
	for _, secret := range secrets {
		if strings.Contains(text, secret) {
			t.Errorf("the secret %q shows in: %s", secret, text)
		}
	}
}

// Mentions fails the test unless err holds every phrase.
func Mentions(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one that mentions %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q is missing from: %v", phrase, err)
		}
	}
}

// Must fails the test at once on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal fails the test unless got is want.
func Equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
