// Package services keeps one document in PostgreSQL, in a Terraform state in GitLab or Gitea, or in Vault.
package services

import (
	"context"
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Service holds a JSON document, whose version rises by one with each write. No error of a
// Service holds a credential, and one that carries advice is not worth another try.
type Service interface {
	// Read returns version 0 if nothing was ever written.
	Read(ctx context.Context) (document []byte, version int64, err error)
	// Swap replaces that version, durably, and fails if there is a later one. It may also fail after it has written.
	Swap(ctx context.Context, document []byte, version int64) error
	// Describe names a file of the document for people. It is the same for everyone who shares the store.
	Describe(name string) string
	// Remedy says how to sign in and which permissions are needed.
	Remedy() string
}

var schemes = map[string]func(*url.URL) (Service, error){
	"postgres": openPostgres, "postgresql": openPostgres, "https": openHTTPState, "http": openHTTPState, "vault": openVault,
}

// Handles reports whether the address has a service's scheme.
func Handles(address string) bool {
	scheme, _, _ := strings.Cut(address, "://")
	return schemes[strings.ToLower(scheme)] != nil
}

// Open returns the service at an address that it Handles. It sends nothing, and never quotes the address.
func Open(address string) (Service, error) {
	parsed, err := url.Parse(address)
	// A password with a bare / or ? can parse as a port and a path, which would then be shown.
	if err != nil || strings.Contains(address, "#") || strings.Contains(parsed.EscapedPath()+parsed.RawQuery, "@") {
		return nil, advice.Errorf("token_store is not a URL").
			Next("Write @, /, ?, # and %% within a name or a password as %%40, %%2F, %%3F, %%23 and %%25. A password is better left to the backend's variables.")
	}
	return schemes[parsed.Scheme](parsed)
}

type transientError struct{ error }

// Transient reports whether the same request may work in a moment.
func Transient(err error) bool { return errors.As(err, new(transientError)) }

func transientIf(transient bool, err error) error {
	if transient {
		return transientError{err}
	}
	return err
}

func transientStatus(status int) bool {
	return status == http.StatusTooManyRequests || status >= http.StatusInternalServerError && status != http.StatusInsufficientStorage
}

// noReply drops the URL from the HTTP client's error, since a redirect's holds a signature.
func noReply(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	return transientError{err}
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

func isPrivateChannel(address *url.URL) bool {
	return address.Scheme == "https" || address.Scheme == "http" && isLoopback(address.Hostname())
}

func getenv(name string) string { return strings.TrimSpace(os.Getenv(name)) }
