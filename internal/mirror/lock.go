package mirror

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// LockFile is the name of a configuration's dependency lock file.
const LockFile = ".terraform.lock.hcl"

// lockFile is edited in place. `terraform providers lock` would need the
// configuration's modules installed, and cannot move from one version to another.
type lockFile struct {
	path    string
	content *hclwrite.File
}

func readLockFile(config string) (lockFile, error) {
	path := filepath.Join(config, LockFile)
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return lockFile{}, err
	}
	content, problems := hclwrite.ParseConfig(text, path, hcl.InitialPos)
	if problems.HasErrors() {
		return lockFile{}, advice.Errorf("the lock file is damaged: %s", strings.TrimSuffix(problems.Error(), ".")).Next("Restore it from version control, or delete it.")
	}
	return lockFile{path, content}, nil
}

// write leaves the entries of other providers as they are.
func (l lockFile) write(address, version string, hashes []string) error {
	body := l.content.Body()
	entry := body.FirstMatchingBlock("provider", []string{address})
	if entry == nil {
		if len(body.Blocks()) > 0 {
			body.AppendNewline()
		}
		entry = body.AppendNewBlock("provider", []string{address})
	}
	// One hash to a line, as the CLI writes them.
	list := "[\n"
	for _, hash := range hashes {
		list += fmt.Sprintf("%q,\n", hash)
	}
	entry.Body().SetAttributeValue("version", cty.StringVal(version))
	entry.Body().SetAttributeRaw("hashes", hclwrite.Tokens{{Bytes: []byte(list + "]")}})
	return writeFile(l.path, hclwrite.Format(l.content.Bytes()))
}
