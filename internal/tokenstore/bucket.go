package tokenstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync/atomic"

	"gocloud.dev/blob"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// largestObject bounds a read. A record is under 1 KiB, so a longer object is damaged however it ends.
const largestObject = 1 << 20

// bucket is a medium in a cloud's object storage.
type bucket struct {
	address bucketAddress
	cloud   Cloud
	timing  Timing

	// sessions has one entry for each of the cloud's sign-ins.
	sessions func() []*session
	// accepted is the session that the bucket last let in.
	accepted atomic.Pointer[session]
	// listed is set once a listing has shown that the bucket exists.
	listed atomic.Bool
	// proven is set once the bucket has refused to create an object twice.
	proven atomic.Bool
}

func (b *bucket) describe(name string) string { return b.address.describe(name) }

func (b *bucket) remedy() string { return b.cloud.Remedy }

func (b *bucket) read(ctx context.Context, name string) ([]byte, error) {
	data, err := call(ctx, b, func(ctx context.Context, objects *blob.Bucket) ([]byte, error) {
		reader, err := objects.NewReader(ctx, b.address.key(name), nil)
		if err != nil {
			return nil, err
		}
		defer func() { _ = reader.Close() }()
		return io.ReadAll(io.LimitReader(reader, largestObject))
	})
	meaning := meaningOf(err)
	if meaning != Missing && meaning != Denied {
		return data, err
	}
	// Google answers for a missing bucket as for a missing object, and S3 may
	// answer for a missing object with a refusal. A listing settles both.
	if meaning == Denied || !b.listed.Load() {
		names, unlisted := b.list(ctx, path.Dir(name))
		if unlisted != nil {
			return nil, unlisted
		}
		if meaning == Denied && slices.Contains(names, path.Base(name)) {
			return nil, err
		}
	}
	return nil, fs.ErrNotExist
}

// write puts a new name twice. A bucket that forbids replacing is then found out
// before a chain starts in it, and not by the chain's second renewal.
func (b *bucket) write(ctx context.Context, name string, data []byte) error {
	if _, err := b.read(ctx, name); errors.Is(err, fs.ErrNotExist) {
		if err := b.upload(ctx, name, data, false); err != nil {
			return err
		}
	}
	return b.upload(ctx, name, data, false)
}

// create may fail with fs.ErrExist on its own object, when the SDK repeats a
// write whose reply was lost. Callers tell by the content.
func (b *bucket) create(ctx context.Context, name string, data []byte) error {
	// Until the bucket is known to honour the condition, look before writing.
	if !b.proven.Load() {
		switch _, err := b.read(ctx, name); {
		case err == nil:
			return fs.ErrExist
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	return b.upload(ctx, name, data, true)
}

func (b *bucket) upload(ctx context.Context, name string, data []byte, ifAbsent bool) error {
	_, err := call(ctx, b, func(ctx context.Context, objects *blob.Bucket) (struct{}, error) {
		return struct{}{}, objects.Upload(ctx, b.address.key(name), bytes.NewReader(data), &blob.WriterOptions{
			ContentType:  "text/plain; charset=utf-8",
			CacheControl: "no-store",
			BufferSize:   b.cloud.UploadBuffer,
			IfNotExist:   ifAbsent,
		})
	})
	switch meaning := meaningOf(err); {
	case ifAbsent && meaning == Taken:
		return fs.ErrExist
	case ifAbsent && meaning == Unsupported:
		return b.explainUnsupported(ctx, path.Dir(name), err)
	case meaning == Retained:
		return advice.Errorf("the token store cannot write %s: %w", b.describe(name), err).
			Next("Set token_store to a bucket without one. If a chain is already kept here, first copy everything under %s there.", b.describe(""))
	}
	return err
}

// explainUnsupported finds out whether the server objects to the condition or to
// something that every write has, since its answer seldom says.
func (b *bucket) explainUnsupported(ctx context.Context, dir string, refusal error) error {
	probe := path.Join(dir, "probe.lock")
	if err := b.upload(ctx, probe, []byte("\n"), false); err != nil {
		return fmt.Errorf("it refuses even a plain write: %w", err)
	}
	_ = b.remove(ctx, probe)
	return unfit("does not support conditional writes (" + refusal.Error() + ")")
}

func (b *bucket) remove(ctx context.Context, name string) error {
	_, err := call(ctx, b, func(ctx context.Context, objects *blob.Bucket) (struct{}, error) {
		return struct{}{}, objects.Delete(ctx, b.address.key(name))
	})
	return err
}

func (b *bucket) list(ctx context.Context, dir string) ([]string, error) {
	prefix := b.address.key(dir) + "/"
	return call(ctx, b, func(ctx context.Context, objects *blob.Bucket) ([]string, error) {
		var names []string
		for listing := objects.List(&blob.ListOptions{Prefix: prefix, Delimiter: "/"}); ; {
			entry, err := listing.Next(ctx)
			if err == io.EOF { //nolint:errorlint // A wrapped EOF is a broken connection, not the end of the listing.
				b.listed.Store(true)
				return names, nil
			} else if err != nil {
				return nil, err
			}
			// Consoles and copying tools leave an empty object under a folder's own name.
			if name := strings.Trim(strings.TrimPrefix(entry.Key, prefix), "/"); name != "" && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	})
}
