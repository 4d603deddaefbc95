package tfcli

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// CopyModules makes the copy of an example stand alone. If it calls the repository's modules, it gets its own copy of them.
func CopyModules(example, copied string) error {
	const shared, own = "../../modules/", "./modules/"
	path := filepath.Join(copied, "main.tf")
	config, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil // An example with no main.tf calls no module.
	}
	if err != nil || !bytes.Contains(config, []byte(shared)) {
		return err
	}
	if err := os.CopyFS(filepath.Join(copied, own), os.DirFS(filepath.Join(example, shared))); err != nil {
		return err
	}
	return os.WriteFile(path, bytes.ReplaceAll(config, []byte(shared), []byte(own)), 0o600) //nolint:gosec // The caller's own copy.
}
