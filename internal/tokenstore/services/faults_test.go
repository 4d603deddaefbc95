package services_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

const shortLease = 300 * time.Millisecond

// onWrites sends the writes that match to fault.
func (p *place) onWrites(match func(body []byte) bool, fault testbuckets.Interceptor) {
	p.server.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		body, _ := io.ReadAll(r.Body)
		if r.Body = io.NopCloser(bytes.NewReader(body)); r.Method != http.MethodGet && match(body) {
			fault(w, r, service)
		} else {
			service.ServeHTTP(w, r)
		}
	})
}

func once() func([]byte) bool {
	var done atomic.Bool
	return func([]byte) bool { return !done.Swap(true) }
}

func answering(status int) testbuckets.Interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(status) }
}

func TestReplacedHolderCannotReleaseItsSuccessor(t *testing.T) {
	on(t, teststores.Kinds, func(p *place) {
		// Its heartbeat is too slow for the others, as if it were frozen or dead.
		frozen := p.Lock(p.Open(tokenstore.Timing{Lease: time.Hour}))
		defer p.Lock(p.Open(tokenstore.Timing{Lease: shortLease}))()
		frozen()
		_, err := p.Open(tokenstore.Timing{LockWait: shortLease}).Lock(p.Context(), key)
		mentions(p, err, "another process has held the lock")
	})
}

// The waiter sees a heartbeat before each look.
func TestHolderThatMovesIsNeverReplaced(t *testing.T) {
	on(t, []teststores.Kind{teststores.GitLab}, func(p *place) {
		defer p.Lock(p.Open(tokenstore.Timing{Lease: time.Second}))()
		var last atomic.Pointer[string]
		watcher := "http://watcher@" + p.Address[len("http://"):]
		p.server.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			for user, _, _ := r.BasicAuth(); user == "watcher" && r.Method == http.MethodGet && r.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
				reply := httptest.NewRecorder()
				service.ServeHTTP(reply, r)
				if before := last.Swap(new(reply.Body.String())); before == nil || *before != reply.Body.String() {
					_, _ = w.Write(reply.Body.Bytes())
					return
				}
			}
			service.ServeHTTP(w, r)
		})
		store, err := tokenstore.OpenWith(watcher, tokenstore.Timing{Lease: time.Millisecond, LockWait: time.Second})
		must(p, err)
		_, err = store.Lock(p.Context(), key)
		mentions(p, err, "another process has held the lock")
	})
}

func TestLostReplyAndBusyAnswerAreTriedAgain(t *testing.T) {
	on(t, overHTTP, func(p *place) {
		for i, fault := range []testbuckets.Interceptor{testbuckets.LoseReply, answering(http.StatusTooManyRequests), answering(http.StatusBadGateway)} {
			p.onWrites(once(), fault)
			p.Save(int64(i))
			p.Loads(int64(i))
			p.onWrites(once(), fault)
			// With a lease this long, mistaking its own claim for another's would end in an error.
			p.Lock(p.Open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}))()
		}
	})
}

func TestStoreThatIsDownSpendsNothing(t *testing.T) {
	on(t, overHTTP, func(p *place) {
		p.server.Intercept(answering(http.StatusServiceUnavailable))
		mentions(p, p.RefusesToSpend(), "HTTP 503", "Check ")
		p.server.Intercept(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() })
		_, err := p.Open(tokenstore.Timing{Operation: 100 * time.Millisecond}).Load(p.Context(), key)
		mentions(p, err, "no usable answer within 100ms")
	})
}

// Whatever the limit, a token is either not spent, or its successor fits.
func TestSizeLimitStopsTheProofAndNeverTheRecord(t *testing.T) {
	on(t, overHTTP, func(p *place) {
		sim := authtest.Simulator(p)
		bootstrap := sim.IssueRefreshToken()
		for limit := 600; sim.Rotations() < 4; limit += 300 {
			p.onWrites(func(body []byte) bool { return len(body) > limit }, answering(http.StatusRequestEntityTooLarge))
			if _, err := p.Chain(sim, bootstrap).Rotate(p.Context(), nil); err != nil {
				mentions(p, err, "HTTP 413")
			}
			record, err := p.Chain(sim, bootstrap).Current(p.Context())
			must(p, err)
			authtest.Equal(p, "the store leads to the live token", sim.IsLiveRefreshToken(record.RefreshToken), true)
		}
	})
}

func TestOlderVersionIsNotBelieved(t *testing.T) {
	on(t, overHTTP, func(p *place) {
		p.Save(1)
		cached := httptest.NewRecorder()
		p.server.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if cached.Body.Len() == 0 {
				service.ServeHTTP(cached, r)
			}
			_, _ = w.Write(cached.Body.Bytes())
		})
		_, err := p.Store.Load(p.Context(), key)
		must(p, err)
		p.server.Intercept(nil)
		p.Save(2)
		p.server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { _, _ = w.Write(cached.Body.Bytes()) })
		_, err = p.Store.Load(p.Context(), key)
		mentions(p, err, "an older version")
	})
}

func TestUnreadableDocumentIsLeftAlone(t *testing.T) {
	on(t, teststores.Kinds, func(p *place) {
		var version int64
		for text, want := range map[string]error{`{"format":2,"files":[]}`: vsaauth.ErrNewerRecord, `{"format":1,"fil`: vsaauth.ErrDamagedRecord, `{}`: vsaauth.ErrDamagedRecord} {
			must(p, p.service().Swap(p.Context(), []byte(text), version))
			version++
			mentions(p, p.RefusesToSpend(), want.Error(), "left as it is")
			mentions(p, p.Store.Save(p.Context(), storetest.Generation(1)), want.Error())
			left, _, err := p.service().Read(p.Context())
			must(p, err)
			authtest.Equal(p, "the document", string(left), text)
		}
	})
}
