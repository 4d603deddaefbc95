package lenient_test

import (
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
)

func TestDuration(t *testing.T) {
	const day = 24 * time.Hour
	for text, want := range map[string]time.Duration{
		"30d": 30 * day, " 30 D\n": 30 * day, "720h": 30 * day, "1d 12h": 36 * time.Hour, "1.5d": 36 * time.Hour, "2w": 14 * day, "1H30M": 90 * time.Minute,
	} {
		got, err := lenient.Duration(text)
		authtest.Must(t, err)
		authtest.Equal(t, text, got, want)
	}
	for _, text := range []string{"", "30", "0s", "-1h", "a month", "6M", "1 30m", "99999999w"} {
		_, err := lenient.Duration(text)
		authtest.Mentions(t, err, "like 90s")
	}
}
