// Package clouds gives tokenstore.Open the schemes s3, azblob and gs. Importing
// it links three large SDKs, so only the provider's main package should.
package clouds

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

func init() {
	tokenstore.Register("s3", amazon)
	tokenstore.Register("azblob", azure)
	tokenstore.Register("gs", google)
}

// answer explains an HTTP reply. A meaning that the cloud's error code gave outranks the status.
func answer(meaning tokenstore.Meaning, status int, words ...string) tokenstore.Answer {
	if meaning == tokenstore.Failed {
		switch status {
		case http.StatusUnauthorized, http.StatusForbidden:
			meaning = tokenstore.Denied
		case http.StatusNotImplemented:
			meaning = tokenstore.Unsupported
		case http.StatusTooManyRequests:
			meaning = tokenstore.Busy
		}
	}
	return tokenstore.Answer{Meaning: meaning, Text: fmt.Sprintf("HTTP %d %s", status, strings.Join(words, " "))}
}

// signInLimit bounds one request to a service that gives out credentials.
const signInLimit = 15 * time.Second

// signInError is a failure to get credentials, as against the bucket's refusal of them.
type signInError struct{ error }

func (e signInError) Unwrap() error { return e.error }

// firstSet returns the first of the variables that has a value, or two empty strings.
func firstSet(names ...string) (name, value string) {
	for _, name := range names {
		if value := strings.TrimSpace(os.Getenv(name)); value != "" {
			return name, value
		}
	}
	return "", ""
}

func getenv(names ...string) string {
	_, value := firstSet(names...)
	return value
}

// without returns the address less some of its query parameters.
func without(address *url.URL, parameters ...string) *url.URL {
	shorter, query := *address, address.Query()
	for _, parameter := range parameters {
		query.Del(parameter)
	}
	shorter.RawQuery = query.Encode()
	return &shorter
}

func environment(names ...string) []string {
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = getenv(name)
	}
	return values
}
