package tokenstore_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

var record = vsaauth.Record{Key: authtest.Account("https://vsa.example.com").KeyFor("first"), Generation: 1, RefreshToken: "second"}

func fileURL(folder string) string {
	return "file:///" + strings.TrimPrefix(filepath.ToSlash(folder), "/")
}

func TestFolderAddresses(t *testing.T) {
	root := t.TempDir()
	want := tokenstore.Folder(filepath.Join(root, "my tokens")).Location(record.Key)
	for _, address := range []string{
		fileURL(root) + "/my tokens", " " + fileURL(root) + "/my%20tokens/\n", strings.Replace(fileURL(root), "//", "//localhost", 1) + `\my tokens`,
	} {
		store, err := tokenstore.Open(address)
		authtest.Must(t, err)
		authtest.Equal(t, address, store.Location(record.Key), want)
	}
	for address, want := range map[string]string{
		"file://tokens/here": "three slashes", "file:tokens": "three slashes", fileURL(root) + "#1": "%23", fileURL(root) + "?a": "%3F",
		"/var/tokens": "file:///absolute/folder", "ftp://host/tokens": "known scheme", "%": "not a URL",
	} {
		_, err := tokenstore.Open(address)
		authtest.Mentions(t, err, want)
	}
}

func TestLookingCreatesNothing(t *testing.T) {
	root := filepath.Join(t.TempDir(), "tokens")
	_, err := tokenstore.Folder(root).Load(t.Context(), record.Key)
	authtest.Equal(t, "Load", err, vsaauth.ErrNoRecord)
	_, err = os.Stat(root)
	authtest.Equal(t, "the folder is missing", errors.Is(err, fs.ErrNotExist), true)
}

func TestUnusableFolderIsNamed(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	authtest.Must(t, os.WriteFile(file, nil, 0o600))
	authtest.Mentions(t, tokenstore.Folder(file).Save(t.Context(), record), "cannot write "+file, "set token_store to another place")
}

func TestDamagedLoginNoteIsNamed(t *testing.T) {
	store := tokenstore.Folder(t.TempDir())
	authtest.Must(t, store.MarkLogin(t.Context(), record.Key))
	note := filepath.Join(store.Location(vsaauth.Key{Account: record.Account}), "login")
	for _, content := range []string{"", "../elsewhere"} {
		authtest.Must(t, os.WriteFile(note, []byte(content), 0o600))
		_, err := store.LatestLogin(t.Context(), record.Account)
		authtest.Mentions(t, err, note, "does not name a chain")
	}
}

func TestLocalPlaces(t *testing.T) {
	home, work := t.TempDir(), t.TempDir()
	t.Chdir(work)
	setHome := func(dir string) {
		for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
			t.Setenv(name, dir)
		}
	}
	under := func(store vsaauth.Store, root string) {
		t.Helper()
		authtest.Equal(t, store.Location(record.Key)+" is under "+root, strings.HasPrefix(store.Location(record.Key), root), true)
	}
	setHome(home)
	store, err := tokenstore.Default()
	authtest.Must(t, err)
	under(store, home)
	under(tokenstore.Rescue()[0], home)
	under(tokenstore.Rescue()[1], filepath.Join(work, ".terraform"))

	setHome("")
	_, err = tokenstore.Default()
	authtest.Mentions(t, err, "Set token_store")
	under(tokenstore.Rescue()[0], work)
}
