package clouds_test

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// disturbWrites sends the next writes to fault, and returns a check that they came.
func (p *place) disturbWrites(times int64, fault testbuckets.Interceptor) (struck func()) {
	var writes atomic.Int64
	p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		if isWrite(r) && writes.Add(1) <= times {
			fault(w, r, service)
		} else {
			service.ServeHTTP(w, r)
		}
	})
	return func() { authtest.Equal(p, "the write was repeated", writes.Load() > times, true) }
}

func refusing(status int, code, message string) testbuckets.Interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		testbuckets.Refuse(w, status, code, message)
	}
}

func only(name string) []kind {
	return slices.DeleteFunc(slices.Clone(buckets), func(k kind) bool { return k.name != name })
}

// Azure's signature covers the condition, so nothing in between can drop it.
func TestBucketThatIgnoresConditionsIsRefused(t *testing.T) {
	on(t, slices.Concat(only("s3"), only("gs")), func(p *place) {
		p.bucket.Intercept(testbuckets.IgnoreConditions)
		mentions(p, p.RefusesToSpend(), "ignores conditional writes", "none was spent", "If-None-Match")

		// Restoring a chain from state takes no lock, and must not overwrite either.
		p.Put(recordName(1), "damaged")
		mentions(p, p.Store.Save(p.Context(), generation(1)), vsaauth.ErrDamagedRecord.Error())
		authtest.Equal(p, "the record", p.Get(recordName(1)), "damaged")
	})
}

func TestBucketThatRejectsConditionsIsRefused(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.disturbWrites(math.MaxInt64, lacking("If-None-Match"))
		mentions(p, p.RefusesToSpend(), "does not support conditional writes", "none was spent")
		authtest.Equal(p, "objects left", len(p.Names("")), 0)
	})
}

// lacking is a server that does not implement a header.
func lacking(header string) testbuckets.Interceptor {
	return func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		if r.Header.Get(header) != "" {
			testbuckets.Refuse(w, http.StatusNotImplemented, "NotImplemented", "A header you provided is not implemented")
		} else {
			service.ServeHTTP(w, r)
		}
	}
}

// retain makes the bucket refuse to replace or delete an object, in its own cloud's words.
func (p *place) retain() {
	var written sync.Map
	p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		again := false
		if isWrite(r) {
			_, again = written.LoadOrStore(r.URL.Path+r.URL.Query().Get("name"), true)
		}
		conditional := r.Header.Get("If-None-Match") != "" || r.URL.Query().Has("ifGenerationMatch")
		switch {
		case r.Method != http.MethodDelete && (!again || conditional):
			service.ServeHTTP(w, r)
		case p.kind.name == "gs":
			http.Error(w, `{"error":{"code":403,"message":"It is retained.","errors":[{"reason":"retentionPolicyNotMet"}]}}`, http.StatusForbidden)
		default:
			testbuckets.Refuse(w, http.StatusConflict, map[string]string{"s3": "ObjectLockedByBucketPolicy", "azblob": "BlobImmutableDueToPolicy"}[p.kind.name], "")
		}
	})
}

func TestRetentionIsNamedBeforeTheFirstTokenIsSpent(t *testing.T) {
	on(t, buckets, func(p *place) {
		p.retain()
		mentions(p, p.RefusesToSpend(), "a retention policy", "no token was spent", "a bucket without one")
	})
}

func TestRetentionThatComesLaterLosesNothing(t *testing.T) {
	on(t, buckets, func(p *place) {
		sim := authtest.Simulator(p)
		bootstrap := sim.IssueRefreshToken()
		_, err := p.Chain(sim, bootstrap).Token(p.Context())
		must(p, err)
		p.retain()
		must(p, p.Store.MarkAttempt(p.Context(), authtest.Account(sim.URL()).KeyFor(bootstrap), vsaauth.Attempt{}))
		sim.Advance(time.Hour)
		_, err = p.Chain(sim, bootstrap).Token(p.Context())
		mentions(p, err, "a retention policy", "copy everything under "+p.kind.name+"://"+p.bucket.Name+"/vsa/tokens")
		p.bucket.Intercept(nil)
		_, err = p.Chain(sim, bootstrap).Token(p.Context())
		must(p, err)
	})
}

func TestBucketThatDropsWritesIsRefused(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.disturbWrites(math.MaxInt64, func(http.ResponseWriter, *http.Request, http.Handler) {})
		mentions(p, p.RefusesToSpend(), "does not list an object that was just written")
	})
}

func TestReadOnlyBucketIsRefused(t *testing.T) {
	on(t, buckets, func(p *place) {
		p.disturbWrites(math.MaxInt64, refusing(http.StatusForbidden, "AccessDenied", "Access Denied"))
		mentions(p, p.RefusesToSpend(), "access is denied", "HTTP 403", p.kind.name+"://bucket-", "Check the")
	})
}

func TestMissingBucketIsNotAnEmptyOne(t *testing.T) {
	on(t, buckets, func(p *place) {
		server, err := p.kind.server()
		must(p, err)
		p.Address = server.MissingBucketURL()
		_, loading := p.Open(tokenstore.Timing{}).Load(p.Context(), key)
		_, reading := p.Open(tokenstore.Timing{}).LatestLogin(p.Context(), account)
		for _, err := range []error{loading, reading} {
			mentions(p, err, "the bucket does not exist", "Check the")
		}
	})
}

// The write is repeated, and a conditional one meets its own object.
func TestLostReplyToAWrite(t *testing.T) {
	on(t, buckets, func(p *place) {
		struck := p.disturbWrites(1, testbuckets.LoseReply)
		p.Save(1)
		struck()
		p.Loads(1)

		struck = p.disturbWrites(1, testbuckets.LoseReply)
		must(p, p.Store.MarkLogin(p.Context(), key))
		struck()

		struck = p.disturbWrites(1, testbuckets.LoseReply)
		// With a lease this long, mistaking its own claim for another's would end in an error.
		p.Lock(p.Open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}))()
		struck()
	})
}

func TestBusyAnswersAreTriedAgain(t *testing.T) {
	on(t, buckets, func(p *place) {
		busy := map[string]testbuckets.Interceptor{
			"s3":     refusing(http.StatusConflict, "ConditionalRequestConflict", "A conflicting operation occurred."),
			"gs":     refusing(http.StatusTooManyRequests, "rateLimitExceeded", "The object exceeded the rate limit for mutations."),
			"azblob": refusing(http.StatusServiceUnavailable, "ServerBusy", "The server is busy."),
		}[p.kind.name]
		struck := p.disturbWrites(1, busy)
		p.Save(1)
		struck()
		p.Loads(1)
		struck = p.disturbWrites(1, busy)
		must(p, p.Store.MarkAttempt(p.Context(), key, vsaauth.Attempt{}))
		struck()
	})
}

func TestGoogleTakesOneWriteASecondToAName(t *testing.T) {
	on(t, only("gs"), func(p *place) {
		var mu sync.Mutex
		written := map[string]time.Time{}
		p.disturbWrites(math.MaxInt64, func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			mu.Lock()
			defer mu.Unlock()
			name := r.URL.Query().Get("name")
			if time.Since(written[name]) < time.Second {
				testbuckets.Refuse(w, http.StatusTooManyRequests, "rateLimitExceeded", "Slow down.")
				return
			}
			written[name] = time.Now()
			service.ServeHTTP(w, r)
		})
		sim := authtest.Simulator(p)
		chain := p.Chain(sim, sim.IssueRefreshToken())
		for range 2 {
			_, err := chain.Rotate(p.Context(), nil)
			must(p, err)
		}
		stored, err := p.Chain(sim, "").Current(p.Context())
		must(p, err)
		authtest.Equal(p, "generation", stored.Generation, 2)
	})
}

// A policy that limits s3:ListBucket to a prefix makes S3 answer 403 for a missing object.
func TestRefusedReadIsMissingOnlyIfUnlisted(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.Save(1)
		p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if strings.HasSuffix(r.URL.Path, ".json") {
				testbuckets.Refuse(w, http.StatusForbidden, "AccessDenied", "Access Denied")
			} else {
				service.ServeHTTP(w, r)
			}
		})
		_, err := p.Store.LastAttempt(p.Context(), key)
		must(p, err)
		_, err = p.Store.Load(p.Context(), key)
		mentions(p, err, "access is denied", "s3:GetObject")
	})
}

func TestSilentBucketIsGivenUp(t *testing.T) {
	on(t, buckets, func(p *place) {
		p.bucket.Intercept(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() })
		_, err := p.Open(tokenstore.Timing{Operation: 100 * time.Millisecond}).Load(p.Context(), key)
		mentions(p, err, "no usable answer within 100ms", "Check the")
	})
}

func TestSaveThatIsOvertakenAndPrunedIsNoFailure(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.Save(5)
		p.disturbWrites(1, refusing(http.StatusPreconditionFailed, "PreconditionFailed", ""))
		p.Save(1)
		p.Loads(5)
	})
}
