package clouds_test

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"encoding/pem"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

const role = "arn:aws:iam::123456789012:role/tokens"

// amazonOverTLS returns a bucket whose address names no endpoint: S3 and STS are found by the backend's older variables.
func amazonOverTLS(t *testing.T, query string) *place {
	p := only("s3")[0].newPlace(t)
	server, err := p.kind.server()
	must(t, err)
	front := httptest.NewTLSServer(server)
	t.Cleanup(front.Close)
	p.setenv("AWS_IGNORE_CONFIGURED_ENDPOINT_URLS=false", "AWS_REGION=eu-west-1",
		"AWS_S3_ENDPOINT="+front.URL, "AWS_STS_ENDPOINT="+front.URL, "AWS_ENDPOINT_URL_S3=", "AWS_ENDPOINT_URL_STS=",
		// Were those variables ignored, the requests would still stay on loopback.
		"AWS_ENDPOINT_URL=http://127.0.0.1:0",
		"AWS_CA_BUNDLE="+file(t, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}))))
	p.Address = "s3://" + p.bucket.Name + "/vsa/tokens?" + query
	p.Store = p.Open(tokenstore.Timing{})
	return p
}

// checkWrites shows each write to check before the bucket gets it.
func (p *place) checkWrites(check func(r *http.Request, body []byte)) {
	p.disturbWrites(math.MaxInt64, func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		check(r, body)
		service.ServeHTTP(w, r)
	})
}

func TestCompatibleServerGetsAPlainBodyOverTLS(t *testing.T) {
	for name, query := range map[string]string{"by itself": "", "with a role": "role=" + role} {
		t.Run(name, func(t *testing.T) {
			p := amazonOverTLS(t, query)
			p.checkWrites(func(r *http.Request, body []byte) {
				sum := md5.Sum(body)
				authtest.Equal(t, "Content-MD5", r.Header.Get("Content-Md5"), base64.StdEncoding.EncodeToString(sum[:]))
				authtest.Equal(t, "trailer", r.Header.Get("X-Amz-Trailer"), "")
			})
			p.Renews()
		})
	}
}

// This is how Amazon's own endpoints are written to.
func TestTrailingChecksumsWorkWhereTheyAreUnderstood(t *testing.T) {
	p := amazonOverTLS(t, "request_checksum_calculation=when_supported")
	p.checkWrites(func(r *http.Request, body []byte) {
		authtest.Equal(t, "trailer", r.Header.Get("X-Amz-Trailer"), "x-amz-checksum-crc32")
		content, _ := io.ReadAll(httputil.NewChunkedReader(bytes.NewReader(body)))
		r.Body = io.NopCloser(bytes.NewReader(content))
		r.Header.Set("Content-Length", strconv.Itoa(len(content)))
	})
	p.Renews()
}

func TestWhatAServerLacksIsNotBlamedOnConditions(t *testing.T) {
	for query, header := range map[string]string{"request_checksum_calculation=when_supported": "X-Amz-Trailer", "ssetype=AES256": "X-Amz-Server-Side-Encryption"} {
		t.Run(header, func(t *testing.T) {
			p := amazonOverTLS(t, query)
			p.disturbWrites(math.MaxInt64, lacking(header))
			err := p.RefusesToSpend()
			parameter, _, _ := strings.Cut(query, "=")
			mentions(t, err, "refuses even a plain write", "HTTP 501", parameter)
			authtest.Equal(t, "conditions are blamed", strings.Contains(err.Error(), "conditional"), false)
		})
	}
}

func TestAmazonSignIns(t *testing.T) {
	token := file(t, "a web identity")
	for name, c := range map[string]struct {
		query, key string
		env        []string
	}{
		"a role in the address":       {query: "role=" + role + "&role_external_id=x", key: testbuckets.AssumedKey},
		"web identity in the address": {query: "role=" + role + "&web_identity_token_file=" + url.QueryEscape(token), key: testbuckets.AssumedKey},
		"web identity in variables": {key: testbuckets.AssumedKey,
			env: []string{"AWS_ACCESS_KEY_ID=", "AWS_SECRET_ACCESS_KEY=", "AWS_ROLE_ARN=" + role, "AWS_WEB_IDENTITY_TOKEN_FILE=" + token}},
		"the backend's configuration file": {query: "profile=state", key: "from-the-file",
			env: []string{"AWS_CONFIG_FILE=", "AWS_SHARED_CONFIG_FILE=" + file(t, "[profile state]\naws_access_key_id=from-the-file\naws_secret_access_key=any\n")}},
	} {
		t.Run(name, func(t *testing.T) {
			p := amazonOverTLS(t, c.query)
			p.setenv(c.env...)
			p.checkWrites(func(r *http.Request, _ []byte) {
				authtest.Equal(t, "signed by "+c.key, strings.Contains(r.Header.Get("Authorization"), "Credential="+c.key+"/"), true)
			})
			p.Save(1)
			p.Loads(1)
		})
	}
}

// The client is only looked at, since these settings choose among Amazon's own hosts.
func TestARoleKeepsTheOtherSettings(t *testing.T) {
	p := only("s3")[0].newPlace(t)
	address, err := url.Parse("s3://state?region=us-east-1&fips=true&dualstack=true&response_checksum_validation=when_supported&role=" + role)
	must(p, err)
	bucket, err := clouds.Open(t.Context(), address)
	must(t, err)
	var client *s3.Client
	bucket.As(&client)
	options := client.Options()
	authtest.Equal(t, "fips", options.EndpointOptions.UseFIPSEndpoint, aws.FIPSEndpointStateEnabled)
	authtest.Equal(t, "dualstack", options.EndpointOptions.UseDualStackEndpoint, aws.DualStackEndpointStateEnabled)
	authtest.Equal(t, "validation", options.ResponseChecksumValidation, aws.ResponseChecksumValidationWhenSupported)
}

func TestKMS(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.Address += "&kmskeyid=alias/state"
		p.checkWrites(func(r *http.Request, _ []byte) {
			authtest.Equal(p, "encryption", r.Header.Get("X-Amz-Server-Side-Encryption")+" "+r.Header.Get("X-Amz-Server-Side-Encryption-Aws-Kms-Key-Id"), "aws:kms alias/state")
		})
		p.Renews()

		// A role that may encrypt and not decrypt would save a token that it can never read.
		p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if r.Method == http.MethodGet && !r.URL.Query().Has("list-type") {
				testbuckets.Refuse(w, http.StatusForbidden, "AccessDenied", "Access Denied")
			} else {
				service.ServeHTTP(w, r)
			}
		})
		mentions(p, p.RefusesToSpend(), "access is denied", "kms:GenerateDataKey and kms:Decrypt", "AWS_WEB_IDENTITY_TOKEN is not read")

		p.Address += "&ssetype=AES256"
		mentions(p, p.RefusesToSpend(), "kmskeyid needs ssetype=aws:kms")
	})
}
