package tokenstore

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

const lockPoll = 20 * time.Millisecond

// Folder returns a store in a local folder, which is made on the first write.
func Folder(root string) vsaauth.Store {
	return store{medium: folder(root), lockWait: Timing{}.withDefaults().LockWait}
}

// folder is a medium whose files only their owner can read.
type folder string

func (f folder) describe(name string) string {
	return filepath.Join(string(f), filepath.FromSlash(name))
}

func (folder) remedy() string {
	return "Check that this user may read and write there and that the disk has room, or set token_store to another place."
}

func (f folder) read(ctx context.Context, name string) (data []byte, err error) {
	err = retryWhile(ctx, isInUse, func() error {
		data, err = os.ReadFile(f.describe(name))
		return err
	})
	return data, err
}

func (f folder) write(ctx context.Context, name string, data []byte) error {
	file := f.describe(name)
	if err := makeDirs(filepath.Dir(file)); err != nil {
		return err
	}
	if err := replaceFile(ctx, file, data); err != nil {
		return err
	}
	return syncDir(filepath.Dir(file))
}

// create takes a lock of its own, since a hard link, the lock-free way, is not
// to be had on every file system.
func (f folder) create(ctx context.Context, name string, data []byte) error {
	file := f.describe(name)
	unlock, err := lockFile(ctx, filepath.Join(filepath.Dir(file), "create.lock"))
	if err != nil {
		return err
	}
	defer unlock()
	switch _, err := os.Lstat(file); {
	case err == nil:
		return fs.ErrExist
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	return f.write(ctx, name, data)
}

// remove does not wait for a file that is in use: it only tidies up, and the next save tries again.
func (f folder) remove(_ context.Context, name string) error { return os.Remove(f.describe(name)) }

func (f folder) list(_ context.Context, dir string) ([]string, error) {
	entries, err := os.ReadDir(f.describe(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, err
}

func (f folder) lock(ctx context.Context, dir string) (func(), error) {
	return lockFile(ctx, filepath.Join(f.describe(dir), "renewal.lock"))
}

// lockFile takes the operating system's lock, which ends with its holder.
func lockFile(ctx context.Context, file string) (func(), error) {
	if err := makeDirs(filepath.Dir(file)); err != nil {
		return nil, err
	}
	lock := flock.New(file, flock.SetPermissions(0o600))
	err := retryWhile(ctx, isInUse, func() error {
		_, err := lock.TryLockContext(ctx, lockPoll)
		return err
	})
	if err != nil {
		return nil, err
	}
	return func() { _ = lock.Unlock() }, nil
}
