//go:build servers

package teststores

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// VaultRootToken may do anything.
const VaultRootToken = "loopback-root-token"

// VaultAsRoot sends a request to the Vault at address, and returns the reply.
func VaultAsRoot(address, method, path, body string) (string, error) {
	request, err := http.NewRequest(method, address+"/v1/"+path, strings.NewReader(body))
	if err != nil {
		return "", err
	}
	request.Header.Set("X-Vault-Token", VaultRootToken)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	reply, err := io.ReadAll(response.Body)
	if response.StatusCode/100 != 2 {
		err = fmt.Errorf("%s %s: %s %s", method, path, response.Status, reply)
	}
	return string(reply), err
}

// VaultToken makes a token that has the capabilities on the data of secret/, and nothing else.
func VaultToken(address, token string, capabilities ...string) error {
	policy := fmt.Sprintf(`path "secret/data/*" { capabilities = ["%s"] }`, strings.Join(capabilities, `", "`))
	_, err := VaultAsRoot(address, http.MethodPut, "sys/policies/acl/"+token, fmt.Sprintf(`{"policy": %q}`, policy))
	if err == nil {
		_, err = VaultAsRoot(address, http.MethodPost, "auth/token/create", fmt.Sprintf(`{"id": %q, "policies": [%[1]q], "no_default_policy": true}`, token))
	}
	return err
}

// StartVault serves a Vault in development mode, with a token that has just what the manual asks for.
func StartVault() (*testbuckets.Server, error) {
	const token = "loopback-vault-token"
	program, missing := findProgram("vault")
	listen, taken := freeAddress()
	dir, unmade := os.MkdirTemp("", "vsa-server")
	if err := errors.Join(missing, taken, unmade); err != nil {
		return nil, err
	}
	vault := &url.URL{Scheme: "http", Host: listen.String()}
	stop, err := launch(daemon(dir, program, "server", "-dev", "-dev-no-store-token", "-dev-root-token-id="+VaultRootToken, "-dev-listen-address="+vault.Host), func() error {
		_, err := VaultAsRoot(vault.String(), http.MethodPut, "secret/data/ready", `{"data": {"ready": "yes"}}`)
		return err
	})
	if err != nil {
		return nil, err
	}
	proxy := httputil.NewSingleHostReverseProxy(vault)
	proxy.ErrorLog = log.New(io.Discard, "", 0) // Clients that hang up are part of the tests.
	return testbuckets.Serve(func(address string) (testbuckets.Service, error) {
		return testbuckets.Service{
			Handler:      proxy,
			Env:          []string{"VAULT_ADDR=http://" + address, "VAULT_TOKEN=" + token},
			StoreURL:     func(name string) string { return "vault://secret/" + name + "/vsa-token" },
			CreateBucket: func(string) error { return nil },
			Stop: func() {
				stop()
				_ = os.RemoveAll(dir)
			},
		}, VaultToken(vault.String(), token, "read", "create", "update")
	})
}
