package export

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/natefinch/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// freeName steps aside for a hand-written file of the same name.
func (f *folder) freeName(name string) string {
	for _, exists := f.contents[name]; exists && !f.own[name]; _, exists = f.contents[name] {
		name = strings.TrimSuffix(name, ".tf") + "-exported.tf"
	}
	return name
}

// write returns the names of the files that change. It writes none if it may not write all, and deletes those with no content.
func (f *folder) write(files map[string]string, overwrite, dryRun bool) ([]string, error) {
	// Git may have turned the line ends into Windows' own.
	names := those(slices.Sorted(maps.Keys(files)), func(name string) bool { return files[name] != strings.ReplaceAll(f.contents[name], "\r\n", "\n") })
	if names = append([]string{}, names...); dryRun {
		return names, nil
	}
	if taken := those(names, func(name string) bool { return f.own[name] }); len(taken) > 0 && !overwrite {
		return nil, advice.Errorf("nothing was written, because an earlier export left other content in %s", strings.Join(taken, ", ")).
			Next("Add --overwrite to bring it up to date, or --dry-run to see what would change.")
	}
	// What blocks move to is written before they go, so that a failure half-way leads to no destroy.
	ordered := slices.Concat(those(names, func(name string) bool { return !f.own[name] }), those(names, func(name string) bool { return f.own[name] }))
	for i, name := range ordered {
		var err error
		if path := filepath.Join(f.dir, name); files[name] == "" {
			err = os.Remove(path)
		} else if err = os.MkdirAll(filepath.Dir(path), 0o750); err == nil {
			err = atomic.WriteFile(path, strings.NewReader(files[name]))
		}
		if err != nil {
			return ordered[:i], advice.Errorf("cannot write %s: %w", name, err).Next("Check the folder's permissions and the free space, then export again.")
		}
	}
	return names, nil
}
