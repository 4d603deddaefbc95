package tokenstore

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// A bucket's lock is a row of numbered objects, each created once and never
// rewritten. The highest is the lock's state: odd is held, even is free.
//
//   - To take a free lock, to show a heartbeat, or to take over from a holder
//     that stands still, create the next odd number. Only one creator wins.
//   - To release, create the even number after one's own.
//   - Only numbers below an existing one are removed, so the highest never falls.
//     A process that slept can create a removed number again, so a number counts
//     only if a listing then shows it to be the highest.
//
// No timestamp is read. A holder that is frozen for a whole lease does lose the
// lock, but not the chain: VSA lets one redeemer win, and Save replaces nothing.
type lease struct {
	bucket *bucket
	dir    string
	// holder is the content of this lease's objects.
	holder []byte
	number int64
	// listed are the numbers in the last listing.
	listed []int64
}

var leaseName = regexp.MustCompile(`^lease-(\d{10,18})\.lock$`)

func isHeld(number int64) bool { return number%2 == 1 }

func nextHeld(number int64) int64 { return number + 1 + number%2 }

func (b *bucket) lock(ctx context.Context, dir string) (func(), error) {
	l := &lease{bucket: b, dir: dir, holder: []byte(rand.Text() + "\n")}
	if err := l.acquire(ctx); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	return keepAlive(ctx, b.timing.Lease, l.beat, func() { l.release(ctx) }), nil
}

func (l *lease) acquire(ctx context.Context) error {
	term := l.bucket.timing.Lease
	pacer := vsahttp.NewPacer(term/fastestPolls, term/slowestPolls)
	watched, since := int64(-1), time.Time{}
	for {
		// A slow listing must not count as time in which the holder stood still.
		asked := time.Now()
		highest, err := l.highest(ctx)
		if err != nil {
			return err
		}
		if highest != watched {
			watched, since = highest, time.Now()
		}
		if !isHeld(highest) || asked.Sub(since) >= term {
			// A claim that was cancelled halfway would keep the others waiting for a whole lease.
			if won, err := l.take(context.WithoutCancel(ctx), nextHeld(highest)); won || err != nil {
				return err
			}
		}
		if err := pacer.Wait(ctx, 0); err != nil {
			return err
		}
	}
}

// take claims a number and, the first time, puts the bucket to the test.
func (l *lease) take(ctx context.Context, number int64) (bool, error) {
	won, err := l.claim(ctx, number)
	if won && !l.bucket.proven.Load() {
		won, err = l.prove(ctx)
	}
	if err != nil && l.number == number {
		l.release(ctx)
	}
	return won && err == nil, err
}

// claim reports whether this lease created the number and it is the highest.
func (l *lease) claim(ctx context.Context, number int64) (bool, error) {
	err := l.bucket.upload(ctx, l.name(number), l.holder, true)
	if errors.Is(err, fs.ErrExist) {
		var content []byte
		// It is this lease's own if an earlier try worked and the reply was lost.
		content, err = l.bucket.read(ctx, l.name(number))
		if errors.Is(err, fs.ErrNotExist) || err == nil && !bytes.Equal(content, l.holder) {
			return false, nil
		}
	}
	if err != nil {
		return false, err
	}
	l.number = number
	highest, err := l.highest(ctx)
	if err == nil && highest < number {
		return false, unfit("does not list an object that was just written")
	}
	return highest == number, err
}

// prove checks what a renewal will count on, beyond the writing and listing that the claim has shown.
func (l *lease) prove(ctx context.Context) (bool, error) {
	var flaw string
	content, err := l.bucket.read(ctx, l.name(l.number))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return false, err
	case !bytes.Equal(content, l.holder):
		flaw = "does not give back an object as it was written"
	default:
		err := l.bucket.upload(ctx, l.name(l.number), l.holder, true)
		if errors.Is(err, fs.ErrExist) {
			l.bucket.proven.Store(true)
			return true, nil
		} else if err != nil {
			return false, err
		}
		flaw = "ignores conditional writes"
	}
	// The bucket is blameless if the lock was taken over and the object removed meanwhile.
	if highest, err := l.highest(ctx); err != nil || highest > l.number+1 {
		return false, err
	}
	return false, unfit(flaw)
}

func unfit(flaw string) error {
	return advice.Errorf("the token store's bucket %s, so it cannot keep a token safe, and none was spent", flaw).
		Next("Use storage with create-if-absent writes (If-None-Match) and consistent reads and listings, with no cache in front of it: " +
			"Amazon S3, Azure Blob Storage and Google Cloud Storage have them. Or use another kind of token_store.")
}

func (l *lease) beat(ctx context.Context) (held bool) {
	won, err := l.claim(ctx, nextHeld(l.number))
	return won || err != nil
}

// release frees the lock and tidies up. After a takeover its number is too low
// to mean anything; after a failure the lease runs out.
func (l *lease) release(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, l.bucket.timing.Operation)
	defer cancel()
	if l.bucket.upload(ctx, l.name(l.number+1), l.holder, true) != nil {
		return
	}
	// The last claim stays: Google may refuse to change one name twice in a second.
	for _, number := range l.listed {
		// Under a retention policy the younger ones would be refused too, and they only grow in number.
		if number < l.number && meaningOf(l.bucket.remove(ctx, l.name(number))) == Retained {
			return
		}
	}
}

// highest returns the lock's state, which is 0 before its first use.
func (l *lease) highest(ctx context.Context) (int64, error) {
	names, err := l.bucket.list(ctx, l.dir)
	if err != nil {
		return 0, err
	}
	l.listed = numbersIn(names, leaseName)
	return slices.Max(append([]int64{0}, l.listed...)), nil
}

func (l *lease) name(number int64) string {
	return path.Join(l.dir, fmt.Sprintf("lease-%010d.lock", number))
}
