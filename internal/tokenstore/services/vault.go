package services

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/vault/api"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// vaultField is the secret's only key.
const vaultField = "vsa_token_store"

// vault keeps the document as one secret in a KV version 2 engine, and writes it with check-and-set.
type vault struct {
	// secret is the path as `vault kv get` takes it, with its mount.
	secret, server string
	client         func() (*api.Client, error)
	// dataPath is the secret's path in the API, once Vault has said where the mount ends.
	dataPath atomic.Pointer[string]
}

type vaultVersion struct {
	Version      int64  `json:"version"`
	CreatedTime  string `json:"created_time"`
	DeletionTime string `json:"deletion_time"`
}

func openVault(address *url.URL) (Service, error) {
	secret := strings.Trim(address.Host+address.Path, "/")
	if address.User != nil || address.RawQuery != "" || address.Port() != "" || !strings.Contains(secret, "/") || secret != path.Clean(secret) {
		return nil, advice.Errorf("token_store does not name a secret in Vault").
			Next("Write the mount and the path, like vault://secret/terraform/vsa-token. The server and the token go in VAULT_ADDR and VAULT_TOKEN.")
	}
	// The client prefers an agent's address.
	server, err := url.Parse(cmp.Or(getenv(api.EnvVaultAgentAddr), getenv(api.EnvVaultAddress)))
	if err != nil || server.User != nil || !isPrivateChannel(server) && server.Scheme != "unix" {
		return nil, advice.Errorf("token_store is in Vault, and VAULT_ADDR is not set to an https:// address").
			Next("Set it like https://vault.example.com:8200, with no password in it. Plain http:// is for this machine only.")
	}
	if named, err := url.Parse(getenv(api.EnvVaultAddress)); err == nil && named.Host != "" {
		server = named
	}
	return &vault{secret: secret, server: path.Join(cmp.Or(server.Host, server.Path), getenv(api.EnvVaultNamespace)), client: sync.OnceValues(vaultClient)}, nil
}

func vaultClient() (*api.Client, error) {
	client, err := api.NewClient(nil)
	if err != nil {
		return nil, err
	}
	client.SetMaxRetries(0) // The store reads again before it repeats a write.
	token := getenv(api.EnvVaultToken)
	if home, err := os.UserHomeDir(); token == "" && err == nil {
		saved, _ := os.ReadFile(filepath.Join(home, ".vault-token")) // It is there after `vault login`.
		token = strings.TrimSpace(string(saved))
	}
	client.SetToken(token)
	return client, nil
}

func (v *vault) Describe(name string) string {
	return "vault://" + v.secret + "/" + name + " on " + v.server
}

func (*vault) Remedy() string {
	return "Check VAULT_ADDR, VAULT_NAMESPACE and VAULT_CACERT, that Vault is unsealed and has the mount, " +
		"and that VAULT_TOKEN has read, create and update on MOUNT/data/PATH. A plan needs all three."
}

func (v *vault) Read(ctx context.Context) ([]byte, int64, error) {
	dataPath, err := v.locate(ctx)
	if err != nil {
		return nil, 0, err
	}
	var secret struct {
		Data     map[string]json.RawMessage
		Metadata vaultVersion
	}
	switch status, err := v.request(ctx, dataPath, nil, &secret); {
	case status == http.StatusNotFound && secret.Metadata.Version > 0:
		return nil, 0, advice.Errorf("version %d of the secret %s was deleted, and nothing was written over it", secret.Metadata.Version, v.secret).
			Next("Bring it back with `vault kv undelete -versions=%d %s`. If it is destroyed, bring back the one before with `vault kv rollback -version=%d %[2]s`. "+
				"If it was not the token store's, set token_store to another path. A chain does not follow there, so a spent refresh_token needs a new login.",
				secret.Metadata.Version, v.secret, secret.Metadata.Version-1)
	case status == http.StatusNotFound:
		return nil, 0, nil
	case err != nil:
		return nil, 0, err
	}
	var document string
	if json.Unmarshal(secret.Data[vaultField], &document) != nil || len(secret.Data) != 1 {
		return nil, 0, advice.Errorf("the secret %s holds something other than a token store, and was left as it is", v.secret).
			Next("Set token_store to a path that nothing else uses.")
	}
	return []byte(document), secret.Metadata.Version, nil
}

func (v *vault) Swap(ctx context.Context, document []byte, version int64) error {
	dataPath, err := v.locate(ctx)
	if err != nil {
		return err
	}
	body, err := json.Marshal(struct {
		Data    map[string]string `json:"data"`
		Options map[string]int64  `json:"options"`
	}{map[string]string{vaultField: string(document)}, map[string]int64{"cas": version}})
	if err != nil {
		return err
	}
	var written vaultVersion
	if _, err := v.request(ctx, dataPath, body, &written); err != nil {
		return err
	}
	created, _ := time.Parse(time.RFC3339, written.CreatedTime)
	if deleted, err := time.Parse(time.RFC3339, written.DeletionTime); err == nil && deleted.Sub(created) < vsaauth.DefaultRefreshTokenLifetime {
		return advice.Errorf("the secret %s is deleted %s after each write, so Vault would drop a live token", v.secret, deleted.Sub(created).Round(time.Second)).
			Next("Set delete_version_after to 0s on the mount and on the secret, or set token_store to another mount.")
	}
	return nil
}

// locate asks for the mount as Vault's own CLI does, which any token with access to the path may.
func (v *vault) locate(ctx context.Context) (string, error) {
	if known := v.dataPath.Load(); known != nil {
		return *known, nil
	}
	var mount struct {
		Path, Type string
		Options    struct{ Version string }
	}
	if _, err := v.request(ctx, "sys/internal/ui/mounts/"+v.secret, nil, &mount); err != nil {
		return "", err
	}
	within, found := strings.CutPrefix(v.secret, mount.Path)
	if !found || !slices.Contains([]string{"kv", "generic"}, mount.Type) || mount.Options.Version != "2" {
		return "", advice.Errorf("%s is not a secret in a KV version 2 engine, the only one that has check-and-set", v.secret).
			Next("Make one with `vault secrets enable -path=vsa kv-v2`, and set token_store to vault://vsa/token.")
	}
	dataPath := path.Join(mount.Path, "data", within)
	v.dataPath.Store(&dataPath)
	return dataPath, nil
}

// request reads a path, or writes it if there is a body. It decodes the reply's data even from a refusal.
func (v *vault) request(ctx context.Context, apiPath string, body []byte, data any) (status int, err error) {
	client, err := v.client()
	if err != nil {
		return 0, err
	}
	var response *api.Response
	if body == nil {
		response, err = client.Logical().ReadRawWithContext(ctx, apiPath)
	} else {
		response, err = client.Logical().WriteRawWithContext(ctx, apiPath, body)
	}
	if response == nil {
		return 0, noReply(err)
	}
	defer func() { _ = response.Body.Close() }()
	status = response.StatusCode
	undecoded := response.DecodeJSON(&struct{ Data any }{data})
	if status == http.StatusOK && undecoded == nil {
		return status, nil
	}
	text := fmt.Sprintf("HTTP %d %s", status, http.StatusText(status))
	if refusal, ok := errors.AsType[*api.ResponseError](err); ok && !refusal.RawError && len(refusal.Errors) > 0 {
		text += ", " + vsahttp.Quote(strings.Join(refusal.Errors, "; "), client.Token())
	} else if status == http.StatusOK {
		text += ", with a reply that is not Vault's"
	}
	// A standby that lags answers 412.
	return status, transientIf(transientStatus(status) || status == http.StatusOK || status == http.StatusPreconditionFailed, errors.New(text))
}
