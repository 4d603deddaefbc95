package clouds_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// inProcess answers every request without opening a socket.
type inProcess http.HandlerFunc

func (handle inProcess) RoundTrip(r *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	handle(reply, r)
	return reply.Result(), nil
}

// The emulator needs no sign-in, so this is the one test of the path that real users take.
func TestGoogleSignsInWithDefaultCredentials(t *testing.T) {
	var authorization atomic.Value
	network := http.DefaultTransport
	t.Cleanup(func() { http.DefaultTransport = network })
	http.DefaultTransport = inProcess(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if r.URL.Path == "/token" {
			_, _ = io.WriteString(w, `{"access_token":"granted","token_type":"Bearer","expires_in":3600}`)
			return
		}
		authorization.Store(r.Header.Get("Authorization"))
		_, _ = io.WriteString(w, "{}")
	})
	file := filepath.Join(t.TempDir(), "credentials.json")
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", file)
	t.Setenv("GCE_METADATA_HOST", "127.0.0.1:0")
	t.Setenv("STORAGE_EMULATOR_HOST", "")
	store, err := tokenstore.Open("gs://state/vsa")
	must(t, err)

	whole := `{"type":"authorized_user","client_id":"any","client_secret":"any","token_uri":"https://127.0.0.1:0/token","refresh_token":"` + planted + `"}`
	must(t, os.WriteFile(file, []byte(strings.TrimSuffix(whole, "}")), 0o600))
	_, err = store.Load(t.Context(), key)
	mentions(t, err, "GOOGLE_APPLICATION_CREDENTIALS")
	authtest.NoSecrets(t, err.Error(), []string{planted})

	must(t, os.WriteFile(file, []byte(whole), 0o600))
	_, err = store.Load(t.Context(), key)
	authtest.Equal(t, "Load", err, vsaauth.ErrNoRecord)
	authtest.Equal(t, "Authorization", fmt.Sprint(authorization.Load()), "Bearer granted")
}
