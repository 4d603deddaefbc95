package tokenstore

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
)

func TestAFileInUseIsWaitedFor(t *testing.T) {
	inUse := errors.New("in use")
	for _, c := range []struct {
		failure, want error
		lasts, waits  time.Duration
	}{
		{failure: inUse, lasts: 2 * time.Second, waits: 2 * time.Second},
		{failure: inUse, lasts: time.Hour, waits: inUseLimit, want: inUse},
		{failure: fs.ErrNotExist, lasts: time.Hour, want: fs.ErrNotExist},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			err := retryWhile(t.Context(), func(err error) bool { return errors.Is(err, inUse) }, func() error {
				if time.Since(start) < c.lasts {
					return c.failure
				}
				return nil
			})
			authtest.Equal(t, "the result", err, c.want)
			authtest.Equal(t, "the wait", time.Since(start).Truncate(time.Second), c.waits)
		})
	}
}

func TestAFailedWriteLeavesNoDraft(t *testing.T) {
	dir := t.TempDir()
	occupied := filepath.Join(dir, "record")
	authtest.Must(t, os.MkdirAll(filepath.Join(occupied, "inside"), 0o700))
	authtest.Mentions(t, replaceFile(t.Context(), occupied, []byte("token")), occupied)
	entries, err := os.ReadDir(dir)
	authtest.Must(t, err)
	authtest.Equal(t, "entries", len(entries), 1)
}
