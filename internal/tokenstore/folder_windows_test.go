package tokenstore_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/windows"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// everyone ends an access entry for that group.
const everyone = ";WD)"

// publicFolder passes on a right for everyone, as the root of a drive does for its users.
func publicFolder(t *testing.T) string {
	dir := t.TempDir()
	descriptor, err := windows.SecurityDescriptorFromString("D:(A;OICI;FA;;" + everyone)
	authtest.Must(t, err)
	list, _, err := descriptor.DACL()
	authtest.Must(t, err)
	authtest.Must(t, windows.SetNamedSecurityInfo(dir, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION, nil, nil, list, nil))
	return dir
}

func isPublic(t *testing.T, name string) bool {
	descriptor, err := windows.GetNamedSecurityInfo(name, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	authtest.Must(t, err)
	return strings.Contains(descriptor.String(), everyone)
}

func TestOnlyTheOwnerCanReadAFolder(t *testing.T) {
	root := filepath.Join(publicFolder(t), "tokens")
	store := tokenstore.Folder(root)
	unlock, err := store.Lock(t.Context(), record.Key)
	authtest.Must(t, err)
	defer unlock()
	authtest.Must(t, errors.Join(store.Save(t.Context(), record), store.MarkLogin(t.Context(), record.Key)))
	authtest.Must(t, filepath.WalkDir(root, func(name string, _ fs.DirEntry, err error) error {
		authtest.Equal(t, name+" is public", isPublic(t, name), false)
		return err
	}))
}

func TestARecordIsPrivateInAFolderThatIsNot(t *testing.T) {
	store := tokenstore.Folder(publicFolder(t))
	chain := store.Location(record.Key)
	authtest.Must(t, os.MkdirAll(chain, 0o700))
	authtest.Must(t, store.Save(t.Context(), record))
	authtest.Equal(t, "the folder is public", isPublic(t, chain), true)
	authtest.Equal(t, "the record is public", isPublic(t, filepath.Join(chain, "generation-0000000001.json")), false)
}

func TestAScannerIsWaitedFor(t *testing.T) {
	store := tokenstore.Folder(t.TempDir())
	lock := func() error {
		unlock, err := store.Lock(t.Context(), record.Key)
		if err == nil {
			unlock()
		}
		return err
	}
	mark := func() error { return store.MarkAttempt(t.Context(), record.Key, vsaauth.Attempt{}) }
	load := func() error {
		_, err := store.Load(t.Context(), record.Key)
		return err
	}
	authtest.Must(t, errors.Join(lock(), mark(), store.Save(t.Context(), record)))
	for file, use := range map[string]func() error{"renewal.lock": lock, "attempt.json": mark, "generation-0000000001.json": load} {
		const shareNothing = 0
		name := windows.StringToUTF16Ptr(filepath.Join(store.Location(record.Key), file))
		scanner, err := windows.CreateFile(name, windows.GENERIC_READ, shareNothing, nil, windows.OPEN_EXISTING, 0, 0)
		authtest.Must(t, err)
		time.AfterFunc(300*time.Millisecond, func() { _ = windows.CloseHandle(scanner) })
		authtest.Must(t, use())
	}
}
