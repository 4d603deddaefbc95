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

// refusesToSpend returns the error of a renewal that must not reach VSA.
func (p *place) refusesToSpend() error {
	p.Helper()
	sim := authtest.Simulator(p)
	_, err := p.chain(sim, sim.IssueRefreshToken()).Token(p.Context())
	authtest.Equal(p, "requests to VSA", len(sim.Requests()), 0)
	return err
}

// Azure's signature covers the condition, so nothing in between can drop it.
func TestBucketThatIgnoresConditionsIsRefused(t *testing.T) {
	on(t, slices.Concat(only("s3"), only("gs")), func(p *place) {
		p.bucket.Intercept(testbuckets.IgnoreConditions)
		mentions(p, p.refusesToSpend(), "ignores conditional writes", "none was spent", "If-None-Match")

		// Restoring a chain from state takes no lock, and must not overwrite either.
		p.put(recordName(1), "damaged")
		mentions(p, p.store.Save(p.Context(), generation(1)), vsaauth.ErrDamagedRecord.Error())
		authtest.Equal(p, "the record", p.get(recordName(1)), "damaged")
	})
}

func TestBucketThatRejectsConditionsIsRefused(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.disturbWrites(math.MaxInt64, lacking("If-None-Match"))
		mentions(p, p.refusesToSpend(), "does not support conditional writes", "none was spent")
		authtest.Equal(p, "objects left", len(p.names("")), 0)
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
		mentions(p, p.refusesToSpend(), "a retention policy", "no token was spent", "a bucket without one")
	})
}

func TestRetentionThatComesLaterLosesNothing(t *testing.T) {
	on(t, buckets, func(p *place) {
		sim := authtest.Simulator(p)
		bootstrap := sim.IssueRefreshToken()
		_, err := p.chain(sim, bootstrap).Token(p.Context())
		must(p, err)
		p.retain()
		must(p, p.store.MarkAttempt(p.Context(), authtest.Account(sim.URL()).KeyFor(bootstrap), vsaauth.Attempt{}))
		sim.Advance(time.Hour)
		_, err = p.chain(sim, bootstrap).Token(p.Context())
		mentions(p, err, "a retention policy", "copy everything under "+p.kind.name+"://"+p.bucket.Name+"/vsa/tokens")
		p.bucket.Intercept(nil)
		_, err = p.chain(sim, bootstrap).Token(p.Context())
		must(p, err)
	})
}

func TestBucketThatDropsWritesIsRefused(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.disturbWrites(math.MaxInt64, func(http.ResponseWriter, *http.Request, http.Handler) {})
		mentions(p, p.refusesToSpend(), "does not list an object that was just written")
	})
}

func TestReadOnlyBucketIsRefused(t *testing.T) {
	on(t, buckets, func(p *place) {
		p.disturbWrites(math.MaxInt64, refusing(http.StatusForbidden, "AccessDenied", "Access Denied"))
		mentions(p, p.refusesToSpend(), "access is denied", "HTTP 403", p.kind.name+"://bucket-", "Check the")
	})
}

func TestMissingBucketIsNotAnEmptyOne(t *testing.T) {
	on(t, buckets, func(p *place) {
		server, err := p.kind.server()
		must(p, err)
		p.address = server.MissingBucketURL()
		_, loading := p.open(tokenstore.Timing{}).Load(p.Context(), key)
		_, reading := p.open(tokenstore.Timing{}).LatestLogin(p.Context(), account)
		for _, err := range []error{loading, reading} {
			mentions(p, err, "the bucket does not exist", "Check the")
		}
	})
}

// The write is repeated, and a conditional one meets its own object.
func TestLostReplyToAWrite(t *testing.T) {
	on(t, buckets, func(p *place) {
		struck := p.disturbWrites(1, testbuckets.LoseReply)
		p.save(1)
		struck()
		p.loads(1)

		struck = p.disturbWrites(1, testbuckets.LoseReply)
		must(p, p.store.MarkLogin(p.Context(), key))
		struck()

		struck = p.disturbWrites(1, testbuckets.LoseReply)
		// With a lease this long, mistaking its own claim for another's would end in an error.
		p.lock(p.open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}))()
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
		p.save(1)
		struck()
		p.loads(1)
		struck = p.disturbWrites(1, busy)
		must(p, p.store.MarkAttempt(p.Context(), key, vsaauth.Attempt{}))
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
		chain := p.chain(sim, sim.IssueRefreshToken())
		for range 2 {
			_, err := chain.Rotate(p.Context(), nil)
			must(p, err)
		}
		stored, err := p.chain(sim, "").Current(p.Context())
		must(p, err)
		authtest.Equal(p, "generation", stored.Generation, 2)
	})
}

func TestAzureConflictsAreToldApart(t *testing.T) {
	on(t, only("azblob"), func(p *place) {
		for _, test := range []struct {
			status int
			code   string
			taken  bool
		}{
			{http.StatusConflict, "BlobAlreadyExists", true}, {http.StatusPreconditionFailed, "ConditionNotMet", true},
			{http.StatusConflict, "BlobImmutableDueToPolicy", false}, {http.StatusPreconditionFailed, "LeaseIdMissing", false},
		} {
			p.disturbWrites(1, refusing(test.status, test.code, ""))
			unlock, err := p.store.Lock(p.Context(), key)
			if !test.taken {
				mentions(p, err, test.code)
				continue
			}
			must(p, err) // It lost one round to a rival, and went on.
			unlock()
		}
	})
}

// A policy that limits s3:ListBucket to a prefix makes S3 answer 403 for a missing object.
func TestRefusedReadIsMissingOnlyIfUnlisted(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.save(1)
		p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if strings.HasSuffix(r.URL.Path, ".json") {
				testbuckets.Refuse(w, http.StatusForbidden, "AccessDenied", "Access Denied")
			} else {
				service.ServeHTTP(w, r)
			}
		})
		_, err := p.store.LastAttempt(p.Context(), key)
		must(p, err)
		_, err = p.store.Load(p.Context(), key)
		mentions(p, err, "access is denied", "s3:GetObject")
	})
}

func TestSilentBucketIsGivenUp(t *testing.T) {
	on(t, buckets, func(p *place) {
		p.bucket.Intercept(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() })
		_, err := p.open(tokenstore.Timing{Operation: 100 * time.Millisecond}).Load(p.Context(), key)
		mentions(p, err, "no usable answer within 100ms", "Check the")
	})
}

func TestSaveThatIsOvertakenAndPrunedIsNoFailure(t *testing.T) {
	on(t, only("s3"), func(p *place) {
		p.save(5)
		p.disturbWrites(1, refusing(http.StatusPreconditionFailed, "PreconditionFailed", ""))
		p.save(1)
		p.loads(5)
	})
}
