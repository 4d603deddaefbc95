package services_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

var forges = []teststores.Kind{teststores.GitLab, teststores.Gitea}

func (p *place) signInWith(password string) {
	p.Address = strings.Replace(p.server.URL, "://", "://me:"+password+"@", 1)
}

// asTerraform sends a request as the http backend would.
func (p *place) asTerraform(method, suffix, body string) string {
	request, err := http.NewRequestWithContext(p.Context(), method, p.server.URL+suffix, strings.NewReader(body))
	must(p, err)
	request.SetBasicAuth("me", teststores.WriterToken)
	response, err := http.DefaultClient.Do(request)
	must(p, err)
	defer response.Body.Close()
	authtest.Equal(p, "the class of the status", response.StatusCode/100, 2)
	reply, err := io.ReadAll(response.Body)
	must(p, err)
	return string(reply)
}

func TestWorkspacesStateIsNeverWrittenOver(t *testing.T) {
	on(t, forges, func(p *place) {
		for serial, rest := range []string{`"outputs":{},"resources":[]`, `"resources":[{"type":"vsa_role"}]`, `"encrypted_data":"AAAA"`} {
			state := fmt.Sprintf(`{"version":4,"serial":%d,"lineage":"0b9d",%s}`, serial+1, rest)
			p.asTerraform(http.MethodPost, "", state)
			mentions(p, p.RefusesToSpend(), "such as a workspace's state", "left as it is")
			authtest.Equal(p, "the state", p.asTerraform(http.MethodGet, "", ""), state)
		}
	})
}

func TestRoleThatOnlyReadsSpendsNothing(t *testing.T) {
	on(t, forges, func(p *place) {
		p.Save(1)
		p.signInWith(teststores.ReaderToken)
		p.Loads(1)
		err := p.RefusesToSpend()
		mentions(p, err, "HTTP 40", "the Maintainer role")
		authtest.NoSecrets(p, err.Error(), []string{teststores.ReaderToken})
		p.signInWith(teststores.WriterToken)
		p.Renews()
	})
}

func TestGitLabStateThatSomebodyLocked(t *testing.T) {
	on(t, forges[:1], func(p *place) {
		p.asTerraform(http.MethodPost, "/lock", `{"ID":"by hand"}`)
		mentions(p, p.RefusesToSpend(), "must not be locked")
		p.asTerraform(http.MethodDelete, "/lock", "")
		p.Renews()
	})
}

func TestMissingProjectIsNotAnEmptyStore(t *testing.T) {
	on(t, forges[:1], func(p *place) {
		p.Address = strings.Replace(p.Address, p.server.Name, "404", 1)
		_, err := p.Open(tokenstore.Timing{}).Load(p.Context(), key)
		mentions(p, err, "Project Not Found", "Check the address")
	})
}

func TestServerThatTakesAnySerialIsRefused(t *testing.T) {
	on(t, forges[:1], func(p *place) {
		p.onWrites(func([]byte) bool { return true }, func(_ http.ResponseWriter, r *http.Request, service http.Handler) {
			service.ServeHTTP(httptest.NewRecorder(), r)
		})
		mentions(p, p.RefusesToSpend(), "takes the same serial twice", "none was spent")
	})
}

func TestEchoedSecretsStayOutOfErrors(t *testing.T) {
	on(t, forges[:1], func(p *place) {
		p.signInWith(planted)
		p.server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Error(w, "no "+planted+" "+r.Header.Get("Authorization"), http.StatusUnauthorized)
		})
		mentions(p, p.RefusesToSpend(), "no [hidden] Basic [hidden]")
	})
}

func TestOnlyAReadFollowsARedirectAndWithoutThePassword(t *testing.T) {
	on(t, forges[1:], func(p *place) {
		p.Save(1)
		state := p.asTerraform(http.MethodGet, "", "")
		var signedIn atomic.Bool
		storage := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			signedIn.Store(signedIn.Load() || r.Header.Get("Authorization") != "")
			_, _ = io.WriteString(w, state)
		}))
		defer storage.Close()
		p.server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Redirect(w, r, storage.URL, http.StatusSeeOther)
		})
		p.Loads(1)
		mentions(p, p.RefusesToSpend(), "HTTP 303")
		authtest.Equal(p, "the storage got the password", signedIn.Load(), false)
	})
}

func TestTheHTTPBackendsTLSVariables(t *testing.T) {
	p := newPlace(t, teststores.GitLab)
	plain, err := url.Parse(p.Address)
	must(t, err)
	front := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: plain.Host}))
	front.TLS, front.Config.ErrorLog = &tls.Config{ClientAuth: tls.RequireAnyClientCert}, log.New(io.Discard, "", 0)
	front.StartTLS()
	defer front.Close()
	p.Address = front.URL + plain.Path
	mentions(t, p.RefusesToSpend(), "certificate", "TF_HTTP_CLIENT_CA_CERTIFICATE_PEM")

	certificate := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}))
	t.Setenv("TF_HTTP_CLIENT_CA_CERTIFICATE_PEM", certificate)
	t.Setenv("TF_HTTP_CLIENT_CERTIFICATE_PEM", certificate)
	mentions(t, p.RefusesToSpend(), "Set both")
	privateKey, err := x509.MarshalPKCS8PrivateKey(front.TLS.Certificates[0].PrivateKey)
	must(t, err)
	t.Setenv("TF_HTTP_CLIENT_PRIVATE_KEY_PEM", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: privateKey})))
	p.Renews()
}
