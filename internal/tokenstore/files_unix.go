//go:build unix

package tokenstore

import (
	"errors"
	"os"
	"syscall"
)

func createPrivateFile(file string) (*os.File, error) {
	return os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
}

func makePrivateDir(dir string) error { return os.Mkdir(dir, 0o700) }

// isInUse is never true here: an open file can still be read and replaced.
func isInUse(error) bool { return false }

func syncDir(dir string) error {
	handle, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }()
	// Some network and container file systems cannot sync a folder.
	if err := handle.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
