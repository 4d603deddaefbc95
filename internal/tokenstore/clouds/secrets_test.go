package clouds_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/oauth2/google/externalaccount"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

const planted = "planted-credential"

func TestEchoedCredentialsStayOutOfErrors(t *testing.T) {
	on(t, slices.Concat(only("s3"), only("azblob")), func(p *place) {
		var secrets []string
		for _, variable := range p.bucket.Env {
			if name, value, _ := strings.Cut(variable, "="); strings.Contains(name, "KEY") {
				secrets = append(secrets, value)
			}
		}
		echo := strings.Join(secrets, " ")
		p.bucket.Intercept(refusing(http.StatusForbidden, "Refused "+echo, echo))
		_, err := p.Store.Load(p.Context(), key)
		mentions(p, err, "[hidden]")
		authtest.NoSecrets(p, fmt.Sprintf("%v %#v", err, errors.Unwrap(err)), secrets)
	})
}

func TestAmazonCredentialProgramStaysOutOfErrors(t *testing.T) {
	p := only("s3")[0].newPlace(t)
	config := filepath.Join(t.TempDir(), "config")
	must(t, os.WriteFile(config, []byte("[profile program]\ncredential_process = echo "+planted+"\n"), 0o600))
	t.Setenv("AWS_CONFIG_FILE", config)
	p.Address += "&profile=program"
	_, err := p.Open(tokenstore.Timing{}).Load(t.Context(), key)
	mentions(t, err, "credential_process")
	authtest.NoSecrets(t, err.Error(), []string{planted})
}

func TestGoogleCredentialProgramStaysOutOfErrors(t *testing.T) {
	unused := httptest.NewServer(http.NotFoundHandler())
	defer unused.Close()
	t.Setenv("GOOGLE_EXTERNAL_ACCOUNT_ALLOW_EXECUTABLES", "1")
	program := "echo " + planted
	if runtime.GOOS == "windows" {
		program = "cmd /c " + program
	}
	source, err := externalaccount.NewTokenSource(t.Context(), externalaccount.Config{
		Audience: "any", SubjectTokenType: "any", TokenURL: unused.URL,
		CredentialSource: &externalaccount.CredentialSource{Executable: &externalaccount.ExecutableConfig{Command: program}},
	})
	must(t, err)
	_, err = source.Token()
	mentions(t, err, planted)
	authtest.Equal(t, "the explanation", clouds.ExplainGoogle(err).Text, "the credential file's executable printed no valid token")
}

func TestBucketAddresses(t *testing.T) {
	place := "/" + key.Digest() + "/" + string(key.Chain)
	for address, want := range map[string]string{
		"s3://state":                            "s3://state",
		" S3://state//team/./vsa/ ":             "s3://state/team/vsa",
		"s3://state/team?prefix=vsa/&region=x":  "s3://state/team/vsa",
		"azblob://state/vsa?storage_account=it": "azblob://state/vsa",
		"gs://state.example.com/my%20tokens":    "gs://state.example.com/my tokens",
	} {
		store, err := tokenstore.Open(address)
		must(t, err)
		authtest.Equal(t, address, store.Location(key), want+place)
	}
	for address, want := range map[string]string{
		"s3://id:" + planted + "@state":                           "Credentials do not go in the URL",
		"azblob://state?sv=2024&sig=" + planted:                   "Credentials do not go in the URL",
		"s3://state?endpoint=http://id:" + planted + "@127.0.0.1": "Credentials do not go in the URL",
		"s3://id:" + planted + "/x@state":                         "not a URL",
		"s3://state?region=a&region=b":                            "repeated",
		"s3://state?anonymous=true":                               "unknown",
		"azblob://state?cdn=true":                                 "unknown",
		"gs://state?zonal=true":                                   "takes these, joined by &: prefix, universe_domain",
		"s3:///vsa":                                               "does not name a bucket",
		"s3://state:9000/vsa":                                     "does not name a bucket",
		"gs://state/a#b":                                          "%23",
		"gs://state/a/../b":                                       "holds ..",
	} {
		_, err := tokenstore.Open(address)
		mentions(t, err, want)
		authtest.NoSecrets(t, err.Error(), []string{planted})
	}
}
