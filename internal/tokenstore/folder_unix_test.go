//go:build unix

package tokenstore_test

import (
	"errors"
	"io/fs"
	"path/filepath"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

func TestOnlyTheOwnerCanReadAFolder(t *testing.T) {
	root := filepath.Join(t.TempDir(), "tokens")
	store := tokenstore.Folder(root)
	unlock, err := store.Lock(t.Context(), record.Key)
	authtest.Must(t, err)
	defer unlock()
	authtest.Must(t, errors.Join(store.Save(t.Context(), record), store.MarkLogin(t.Context(), record.Key)))
	authtest.Must(t, filepath.Walk(root, func(name string, info fs.FileInfo, err error) error {
		if err == nil {
			authtest.Equal(t, "others' rights on "+name, info.Mode().Perm()&0o077, 0)
		}
		return err
	}))
}
