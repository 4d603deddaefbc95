package mirror

import "testing"

func TestVersion(t *testing.T) {
	for described, want := range map[string]string{
		"1.2.3": "1.2.3", "1.2.3-4-g97ca12e-dirty": "1.2.3", "1.2.3-rc.1": "1.2.3", "97ca12e": untagged, "1234567": untagged, "dev": untagged,
	} {
		if got := Version(described); got != want {
			t.Errorf("%s: got %s, want %s", described, got, want)
		}
	}
}
