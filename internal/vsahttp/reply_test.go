package vsahttp_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

func TestQuoteHidesASecretInEveryEncoding(t *testing.T) {
	const secret = `a <"b"> & c`
	for _, echoed := range []string{
		secret, `a+%3C%22b%22%3E+%26+c`, `a%20%3C%22b%22%3E%20&%20c`,
		`a <\"b\"> & c`, `a \u003c\"b\"\u003e \u0026 c`, `a &lt;&#34;b&#34;&gt; &amp; c`,
	} {
		authtest.Equal(t, echoed, vsahttp.Quote("bad\r\n\x1b"+echoed, "", secret), `"bad [hidden]"`)
	}
	authtest.Equal(t, "a long text", vsahttp.Quote(strings.Repeat("é", 999)), `"`+strings.Repeat("é", 300)+`…"`)
}

// The bubble's clock stands still but for sleeps, so these waits are exact and take no time.
func TestWaitsDoubleAndObeyRetryAfter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for header, want := range map[string]time.Duration{
			"": 0, "soon": 0, "-1": 0, "7": 7 * time.Second, "3600": 30 * time.Second, "99999999999": 30 * time.Second,
			time.Now().Add(9 * time.Second).UTC().Format(http.TimeFormat): 9 * time.Second,
			time.Now().Add(-time.Hour).UTC().Format(http.TimeFormat):      0,
		} {
			authtest.Equal(t, "Retry-After: "+header, vsahttp.Reply{Header: http.Header{"Retry-After": {header}}}.RetryAfter(), want)
		}

		pacer := vsahttp.NewPacer(time.Second, 4*time.Second)
		waited := func(asked time.Duration) time.Duration {
			began := time.Now()
			authtest.Must(t, pacer.Wait(t.Context(), asked))
			return time.Since(began)
		}
		for _, seconds := range []int{1, 2, 4, 4} {
			if got, want := waited(0), time.Duration(seconds)*time.Second; (got - want).Abs() > want/4+1 {
				t.Errorf("waited %s, want about %s", got, want)
			}
		}
		authtest.Equal(t, "the wait that was asked for", waited(20*time.Second), 20*time.Second)

		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		authtest.Equal(t, "a cancelled wait fails", errors.Is(pacer.Wait(ctx, 0), context.Canceled), true)
	})
}
