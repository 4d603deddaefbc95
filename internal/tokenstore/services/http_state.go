package services

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// ownLineage tells the store's state from a workspace's.
const ownLineage = "terraform-provider-vsa-token-store"

const (
	largestState = 4 << 20
	stateExample = "Write it like https://gitlab.example.com/api/v4/projects/1/terraform/state/vsa-token, " +
		"or https://gitea.example.com/api/packages/owner/terraform/state/vsa-token."
)

// httpState keeps the document as the one output of a Terraform state. GitLab and Gitea refuse a serial that
// they have seen, which makes a write conditional. The backend's lock is not used: a dead holder would keep it.
type httpState struct {
	address            string
	username, password string
	client             func() (*http.Client, error)
	// proven is set once the server has refused a repeated serial.
	proven atomic.Bool
}

type stateFile struct {
	Version          int    `json:"version"`
	TerraformVersion string `json:"terraform_version"`
	Serial           int64  `json:"serial"`
	Lineage          string `json:"lineage"`
	Outputs          struct {
		Store struct {
			Value     string `json:"value"`
			Type      string `json:"type"`
			Sensitive bool   `json:"sensitive"`
		} `json:"vsa_token_store"`
	} `json:"outputs"`
	Resources []struct{} `json:"resources"`
}

func openHTTPState(address *url.URL) (Service, error) {
	switch {
	case address.Host == "" || strings.Trim(address.Path, "/") == "" || address.RawQuery != "" || strings.HasSuffix(address.Path, "/state/"):
		return nil, advice.Errorf("token_store is not the address of a state").Next(stateExample)
	case !isPrivateChannel(address):
		return nil, advice.Errorf("token_store starts with http://, and a token leaves this machine over TLS only").
			Next("Use https://. For a private CA, put its PEM text in TF_HTTP_CLIENT_CA_CERTIFICATE_PEM.")
	}
	state := &httpState{address: bareAddress(address), client: sync.OnceValues(httpBackendClient)}
	if backend, err := url.Parse(getenv("TF_HTTP_ADDRESS")); err == nil && bareAddress(backend) == state.address {
		return nil, advice.Errorf("token_store is the workspace's own state, TF_HTTP_ADDRESS").Next("Give the token a state of its own. " + stateExample)
	}
	password, _ := address.User.Password()
	state.username, state.password = cmp.Or(address.User.Username(), getenv("TF_HTTP_USERNAME")), cmp.Or(password, getenv("TF_HTTP_PASSWORD"))
	return state, nil
}

func bareAddress(address *url.URL) string {
	return address.Scheme + "://" + strings.ToLower(address.Host) + strings.TrimRight(address.EscapedPath(), "/")
}

// httpBackendClient reads the TLS variables of Terraform's http backend.
func httpBackendClient() (*http.Client, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authority := os.Getenv("TF_HTTP_CLIENT_CA_CERTIFICATE_PEM"); authority != "" {
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM([]byte(authority)) {
			return nil, advice.Errorf("TF_HTTP_CLIENT_CA_CERTIFICATE_PEM holds no certificate").Next("Give the PEM text, not a file's name.")
		}
	}
	if certificate, key := os.Getenv("TF_HTTP_CLIENT_CERTIFICATE_PEM"), os.Getenv("TF_HTTP_CLIENT_PRIVATE_KEY_PEM"); certificate+key != "" {
		pair, err := tls.X509KeyPair([]byte(certificate), []byte(key))
		if err != nil {
			return nil, advice.Errorf("the client certificate for the token store is unusable: %w", err).
				Next("Set both TF_HTTP_CLIENT_CERTIFICATE_PEM and TF_HTTP_CLIENT_PRIVATE_KEY_PEM to PEM text.")
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: config, IdleConnTimeout: idleLimit},
		// Gitea may send a reader on to its object storage. A write that was redirected would become a read, and seem to work.
		CheckRedirect: func(next *http.Request, via []*http.Request) error {
			if via[0].Method != http.MethodGet || len(via) > 1 || !isPrivateChannel(next.URL) {
				return http.ErrUseLastResponse
			}
			next.Header.Del("Authorization")
			return nil
		},
	}, nil
}

func (s *httpState) Describe(name string) string { return s.address + "/" + name }

func (*httpState) Remedy() string {
	return "Check the address, and that TF_HTTP_USERNAME and TF_HTTP_PASSWORD may write states: in GitLab that takes the Maintainer role, for a plan too, " +
		"and in Gitea write access to packages. The state must not be locked, deleted, or over a size limit. For a private CA, set TF_HTTP_CLIENT_CA_CERTIFICATE_PEM."
}

func (s *httpState) Read(ctx context.Context) ([]byte, int64, error) {
	status, body, err := s.send(ctx, http.MethodGet, nil)
	switch {
	case err != nil:
		return nil, 0, err
	// GitLab has one status for a state that is new and for a project that is hidden. A write would fail too, but later.
	case status == http.StatusNotFound && !bytes.Contains(body, []byte("Project Not Found")), status == http.StatusNoContent:
		return nil, 0, nil
	case status != http.StatusOK:
		return nil, 0, s.refusal(status, body)
	}
	var state stateFile
	if json.Unmarshal(body, &state) != nil || state.Lineage != ownLineage || len(state.Resources) > 0 || state.Outputs.Store.Value == "" {
		return nil, 0, advice.Errorf("%s holds something other than a token store, such as a workspace's state, and was left as it is", s.address).
			Next("End token_store with a name that no workspace uses. " + stateExample)
	}
	return []byte(state.Outputs.Store.Value), state.Serial, nil
}

func (s *httpState) Swap(ctx context.Context, document []byte, version int64) error {
	state := stateFile{Version: 4, TerraformVersion: "1.11.0", Serial: version + 1, Lineage: ownLineage, Resources: []struct{}{}}
	state.Outputs.Store.Value, state.Outputs.Store.Type, state.Outputs.Store.Sensitive = string(document), "string", true
	encoded, err := json.Marshal(state)
	if err != nil {
		return err
	}
	status, body, err := s.send(ctx, http.MethodPost, encoded)
	switch {
	case err != nil:
		return err
	case status/100 != 2:
		return s.refusal(status, body)
	case s.proven.Load():
		return nil
	}
	// The protocol itself promises nothing of serials, so the same one is sent again. With no clear answer, the next write asks.
	if status, _, _ = s.send(ctx, http.MethodPost, encoded); status/100 == 2 {
		return advice.Errorf("the server at %s takes the same serial twice, so it cannot keep a token safe, and none was spent", s.address).
			Next("Use a state in GitLab or Gitea, or another kind of token_store.")
	}
	s.proven.Store(status == http.StatusUnprocessableEntity || status == http.StatusConflict)
	return nil
}

func (s *httpState) send(ctx context.Context, method string, body []byte) (status int, reply []byte, err error) {
	client, err := s.client()
	if err != nil {
		return 0, nil, err
	}
	request, err := http.NewRequestWithContext(ctx, method, s.address, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Cache-Control", "no-cache")
	if s.username+s.password != "" {
		request.SetBasicAuth(s.username, s.password)
	}
	response, err := client.Do(request)
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return 0, nil, untrusted
	} else if err != nil {
		return 0, nil, noReply(err)
	}
	defer func() { _ = response.Body.Close() }()
	if reply, err = io.ReadAll(io.LimitReader(response.Body, largestState)); err != nil {
		return 0, nil, noReply(err)
	}
	return response.StatusCode, reply, nil
}

// refusal quotes only GitLab's message or Gitea's one line, and neither if it echoes the state.
func (s *httpState) refusal(status int, body []byte) error {
	var reply struct{ Message string }
	if json.Unmarshal(body, &reply) != nil && !bytes.ContainsAny(body, "<{") {
		reply.Message = string(body)
	}
	text := fmt.Sprintf("HTTP %d %s", status, http.StatusText(status))
	if reply.Message != "" && !strings.Contains(reply.Message, "_token") {
		text += ", " + vsahttp.Quote(reply.Message, s.password, base64.StdEncoding.EncodeToString([]byte(s.username+":"+s.password)))
	}
	return transientIf(transientStatus(status), errors.New(text))
}
