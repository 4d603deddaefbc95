package tokenstore

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

func journalFolder() (string, error) {
	root, err := os.UserConfigDir()
	return filepath.Join(root, ownFolder, "journal"), err
}

// Journal returns this user's copies of the chains that Terraform's state keeps, or nil if the user has
// no configuration folder. They are apart from the default store, so that no other run takes one for its own.
func Journal() vsaauth.Store {
	root, err := journalFolder()
	if err != nil {
		return nil
	}
	return Folder(root)
}

// WritableJournal returns Journal, or Workspace where that cannot be written. It leaves nothing on the disk.
func WritableJournal() vsaauth.Store {
	if root, err := journalFolder(); err == nil && writable(root) {
		return Folder(root)
	}
	return Workspace()
}

// writable tries a file in dir, or in the nearest folder above it that exists.
func writable(dir string) bool {
	file, err := os.CreateTemp(dir, ".probe")
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		return writable(parent)
	}
	if err == nil {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
	return err == nil
}
