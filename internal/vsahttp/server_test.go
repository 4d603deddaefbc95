package vsahttp_test

import (
	"net/url"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

var spellings = map[vsahttp.Server][]string{
	"https://vsa.example.com": {
		"vsa.example.com", "//vsa.example.com", "HTTPS://VSA.EXAMPLE.COM", " https://vsa.example.com/\r\n", "vsa.example.com.",
		"https://vsa.example.com:443", "https://vsa.example.com/api/v1.0", "vsa.example.com/API/v1.0/", "vsa.example.com?next=http://other",
		"https://vsa.example.com/vsapres/web20/core/login.aspx?ReturnUrl=%2fvsapres%2f#navigation:1234",
		"https://vsa.example.com/vsapres/100% done#50%",
	},
	"https://vsa.example.com:8443":  {"vsa.example.com:8443", "https://Vsa.Example.com:08443/"},
	"https://vsa_01":                {"VSA_01"},
	"https://xn--bcher-kva.example": {"Bücher.example"},
	"https://[::1]:8443":            {"https://[0:0::1]:8443/"},
}

var refusedAddresses = map[string]string{
	"http://vsa.example.com":              "TLS only",
	"HTTP://vsa.example.com":              "TLS only",
	"https://me:hunter2@vsa.example.com":  "user name or a password",
	"https://me:hunter2/@vsa.example.com": "not a URL",
	"vsa example.com/hunter2":             "not a URL",
	"":                                    "no valid host",
	"https://":                            "no valid host",
	"https:/vsa.example.com":              "no valid host",
	"https//vsa.example.com":              "no valid host",
	"vsa.example.com:0":                   "no valid host",
	"vsa.example.com:65536":               "no valid host",
}

func TestEverySpellingOfAnAddressIsOneServer(t *testing.T) {
	for want, typed := range spellings {
		for _, text := range typed {
			got, err := vsahttp.ParseServer(text)
			if got != want {
				t.Errorf("%q: got %q and %v, want %q", text, got, err, want)
			}
		}
	}
}

func TestABadAddressIsRefusedWithoutBeingQuoted(t *testing.T) {
	for typed, cause := range refusedAddresses {
		t.Run(typed, func(t *testing.T) {
			_, err := vsahttp.ParseServer(typed)
			authtest.Mentions(t, err, cause)
			authtest.NoSecrets(t, err.Error(), []string{"hunter2"})
		})
	}
}

func FuzzParseServer(f *testing.F) {
	for _, typed := range spellings {
		for _, text := range typed {
			f.Add(text)
		}
	}
	for text := range refusedAddresses {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		server, err := vsahttp.ParseServer(typed)
		if err != nil {
			authtest.Equal(t, "the refusal has a next step", advice.NextStep(err) != "", true)
			return
		}
		// The token store is keyed by this spelling, so it has to be a fixed point.
		again, err := vsahttp.ParseServer(string(server))
		authtest.Must(t, err)
		authtest.Equal(t, "read again", again, server)
		parsed, err := url.Parse(server.API("/echo"))
		authtest.Must(t, err)
		authtest.Equal(t, "a route's URL", *parsed, url.URL{Scheme: "https", Host: parsed.Host, Path: "/api/v1.0/echo"})
	})
}
