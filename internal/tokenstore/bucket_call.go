package tokenstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"gocloud.dev/blob"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Google takes one write a second to one name, so the tries must span more than that.
const (
	busyTries     = 6
	firstBusyWait = 100 * time.Millisecond
)

// lastWord is the time that an SDK gets, past the limit, to say what it kept running into.
const lastWord = 200 * time.Millisecond

// call runs one operation within the time limit. Every request to a bucket goes
// through it, so that no SDK's error gets out as it is.
func call[T any](ctx context.Context, b *bucket, operation func(context.Context, *blob.Bucket) (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	limited, cancel := context.WithTimeout(ctx, b.timing.Operation)
	defer cancel()
	// An SDK that is fetching credentials may not heed the context, so it is left behind.
	done := make(chan outcome, 1)
	go func() {
		var result outcome
		result.err = b.persist(limited, func(objects *blob.Bucket) (err error) {
			result.value, err = operation(limited, objects)
			return err
		})
		done <- result
	}()
	var result outcome
	select {
	case result = <-done:
	case <-limited.Done():
		select {
		case result = <-done:
		case <-time.After(lastWord):
			result.err = errors.New("it is silent")
		}
	}
	if result.err == nil || limited.Err() == nil {
		return result.value, result.err
	}
	var none T
	// A failure's meaning is not passed on: the try that the limit cut short may have ended otherwise.
	return none, cmp.Or(ctx.Err(), fmt.Errorf("it gave no usable answer within %s (%s)", b.timing.Operation, result.err.Error()))
}

// persist repeats an operation while the cloud is busy. The SDKs repeat most
// passing failures themselves; Cloud.Explain names those that they leave.
func (b *bucket) persist(ctx context.Context, operation func(*blob.Bucket) error) error {
	pacer := vsahttp.NewPacer(firstBusyWait, 2*time.Second)
	for try := 1; ; try++ {
		err := b.signedIn(operation)
		if meaningOf(err) != Busy || try == busyTries || pacer.Wait(ctx, 0) != nil {
			return err
		}
	}
}

// cloudError holds no SDK error, since those keep the signed request.
type cloudError struct {
	meaning Meaning
	text    string
}

func (e *cloudError) Error() string { return e.text }

func meaningOf(err error) Meaning {
	if failure, ok := errors.AsType[*cloudError](err); ok {
		return failure.meaning
	}
	return Failed
}

var (
	driverPreamble = regexp.MustCompile(`^blob( \(key "[^"]*"\))? \(code=\w+\): |^open bucket \S+ `)
	queryString    = regexp.MustCompile(`\?[^\s"']+`)
	userInfo       = regexp.MustCompile(`://[^/\s@]+@`)
	// webToken finds the short-lived tokens that are fetched while signing in, which Cloud.Secrets cannot know.
	webToken = regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]*`)
)

func (b *bucket) explain(err error) *cloudError {
	answer := b.cloud.Explain(err)
	text := driverPreamble.ReplaceAllString(cmp.Or(answer.Text, err.Error()), "")
	text = userInfo.ReplaceAllString(queryString.ReplaceAllString(text, ""), "://")
	text = vsahttp.Quote(webToken.ReplaceAllString(text, "[hidden]"), append(b.cloud.Secrets(), b.address.query.Get("role_external_id"))...)
	switch answer.Meaning {
	case NoBucket:
		text = "the bucket does not exist (" + text + ")"
	case Denied:
		text = "access is denied (" + text + ")"
	case SignInFailed:
		text = "signing in failed (" + text + ")"
	case Retained:
		text = "a retention policy or a hold forbids replacing its objects (" + text + ")"
	case Failed, Missing, Taken, Unsupported, Busy:
	}
	return &cloudError{meaning: answer.Meaning, text: text}
}
