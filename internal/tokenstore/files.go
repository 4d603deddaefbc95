package tokenstore

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/natefinch/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// inUseLimit is how long a virus scanner, an indexer or a backup may keep a file from the store.
const inUseLimit = 5 * time.Second

// retryWhile repeats an operation for as long as its error is a passing one, within inUseLimit.
func retryWhile(ctx context.Context, passing func(error) bool, operation func() error) error {
	ctx, cancel := context.WithTimeout(ctx, inUseLimit)
	defer cancel()
	pacer := vsahttp.NewPacer(5*time.Millisecond, 250*time.Millisecond)
	for {
		if err := operation(); !passing(err) || pacer.Wait(ctx, 0) != nil {
			return err
		}
	}
}

// replaceFile writes a file whole or not at all. The data is private from its
// first byte, whatever the folder around it allows.
func replaceFile(ctx context.Context, file string, data []byte) error {
	draft := file + "." + rand.Text()[:8]
	handle, err := createPrivateFile(draft)
	if err != nil {
		return err
	}
	_, err = handle.Write(data)
	if err = errors.Join(err, handle.Sync(), handle.Close()); err == nil {
		err = retryWhile(ctx, isInUse, func() error { return atomic.ReplaceFile(draft, file) })
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

// makeDirs is os.MkdirAll with each new entry synced: a power cut must not take
// away the folder of a record that was reported saved.
func makeDirs(dir string) error {
	parent := filepath.Dir(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || parent == dir {
		return err
	}
	if err := makeDirs(parent); err != nil {
		return err
	}
	if err := makePrivateDir(dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return syncDir(parent)
}
