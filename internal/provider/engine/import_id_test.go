package engine

import (
	"strings"
	"testing"
)

func FuzzSplitImportID(f *testing.F) {
	for _, seed := range []string{"", "/", "1/2", "pc1.root.acme/Rack #1", " a / b/c \n", "a/", "/b", "東京/部"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, importID string) {
		first, second, err := splitImportID(importID, "A/B")
		if err != nil {
			if !strings.Contains(err.Error(), "Write it as A/B") {
				t.Fatalf("%q: %v", importID, err)
			}
			return
		}
		again, same, err := splitImportID(first+"/"+second, "A/B")
		if first == "" || second == "" || err != nil || again != first || same != second || !strings.Contains(importID, second) {
			t.Fatalf("%q gave %q and %q, then %q and %q (%v)", importID, first, second, again, same, err)
		}
	})
}
