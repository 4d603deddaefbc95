package clouds_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

const shortLease = 300 * time.Millisecond

func leaseName(n int) string { return fmt.Sprintf("lease-%010d.lock", n) }

func isWrite(r *http.Request) bool { return r.Method == http.MethodPut || r.Method == http.MethodPost }

func TestDeadHolderIsReplacedAndTidiedAway(t *testing.T) {
	on(t, buckets, func(p *place) {
		for _, n := range []int{3, 5, 7} {
			p.Put(leaseName(n), "a dead process")
		}
		p.Lock(p.Open(tokenstore.Timing{Lease: shortLease}))()
		p.Lock(p.Open(tokenstore.Timing{Lease: time.Minute}))()
		if left := p.Names("lease-"); len(left) != 2 || left[0] <= leaseName(7) {
			p.Errorf("the lock's objects are %v, want the last claim and its release", left)
		}
	})
}

// The waiter sees a heartbeat before each look, and every object seems decades old.
func TestHolderThatMovesIsNeverReplaced(t *testing.T) {
	on(t, buckets, func(p *place) {
		raw := p.raw()
		var beats atomic.Int64
		p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if r.URL.Query().Has("prefix") {
				_ = raw.WriteAll(r.Context(), leaseName(int(2*beats.Add(1)-1)), []byte("a live process"), nil)
			}
			reply := httptest.NewRecorder()
			service.ServeHTTP(reply, r)
			reply.Header().Del("Content-Length")
			maps.Copy(w.Header(), reply.Header())
			w.WriteHeader(reply.Code)
			year := fmt.Sprint(time.Now().UTC().Year())
			_, _ = strings.NewReplacer(year+"-", "1999-", " "+year+" ", " 1999 ").WriteString(w, reply.Body.String())
		})
		_, err := p.Open(tokenstore.Timing{Lease: shortLease / 6, LockWait: 2 * shortLease}).Lock(p.Context(), key)
		mentions(p, err, "another process has held the lock")
	})
}

func TestHolderShowsAHeartbeat(t *testing.T) {
	on(t, buckets, func(p *place) {
		unlock := p.Lock(p.Open(tokenstore.Timing{Lease: 2 * time.Second}))
		for patience := time.Now().Add(time.Minute); !slices.Contains(p.Names("lease-"), leaseName(5)); time.Sleep(100 * time.Millisecond) {
			if time.Now().After(patience) {
				p.Fatal("the lock never moved on")
			}
		}
		unlock()
	})
}

func TestReplacedHolderCannotReleaseItsSuccessor(t *testing.T) {
	on(t, buckets, func(p *place) {
		// Its heartbeat is too slow for the others, as if it were frozen.
		frozen := p.Lock(p.Open(tokenstore.Timing{Lease: time.Hour}))
		defer p.Lock(p.Open(tokenstore.Timing{Lease: shortLease}))()
		frozen()
		_, err := p.Open(tokenstore.Timing{LockWait: shortLease}).Lock(p.Context(), key)
		mentions(p, err, "another process has held the lock")
	})
}

// While a process is about to claim number 1, others use the lock and remove that number again.
func TestLateClaimOfARemovedNumberDoesNotCount(t *testing.T) {
	on(t, buckets, func(p *place) {
		raw := p.raw()
		var overtaken atomic.Bool
		p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			if isWrite(r) && !overtaken.Swap(true) {
				_ = raw.WriteAll(r.Context(), leaseName(9), []byte("another process"), nil)
			}
			service.ServeHTTP(w, r)
		})
		defer p.Lock(p.Open(tokenstore.Timing{Lease: shortLease}))()
		authtest.Equal(p, "it waited and took over from number 9", slices.Contains(p.Names("lease-"), leaseName(11)), true)
	})
}
