package vsaauth_test

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// spoilings are the ways in which a stored record comes to be unreadable.
var spoilings = map[string]struct {
	spoil func(string) string
	want  error
}{
	"empty":        {func(string) string { return "" }, vsaauth.ErrDamagedRecord},
	"truncated":    {func(s string) string { return s[:len(s)*2/3] }, vsaauth.ErrDamagedRecord},
	"zeroed":       {func(s string) string { return strings.Repeat("\x00", len(s)) }, vsaauth.ErrDamagedRecord},
	"edited":       {strings.NewReplacer(`"refresh_token": "`, `"refresh_token": "0`).Replace, vsaauth.ErrDamagedRecord},
	"newer format": {strings.NewReplacer(`"format": 1`, `"format": 2`).Replace, vsaauth.ErrNewerRecord},
}

// formatOne is a record as the first release wrote it. Every later release must open it: never regenerate it.
//
//go:embed testdata/record-format-1.json
var formatOne string

func formatOneRecord() vsaauth.Record {
	rotated := time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)
	return vsaauth.Record{
		Key:                   vsaauth.Account{Server: "https://vsa.example.com", ClientID: "173021324525131"}.KeyFor("the first token"),
		Generation:            42,
		RotatedAt:             rotated,
		RefreshToken:          strings.Repeat("0123456789abcdef", 4),
		RefreshTokenExpiresAt: rotated.Add(60 * day),
		AccessToken:           "87654321",
		AccessTokenExpiresAt:  rotated.Add(30 * time.Minute),
		RedirectURI:           "https://localhost:1002/",
	}
}

func TestFormatOneOpensWhole(t *testing.T) {
	for name, data := range map[string]string{
		"as written":           formatOne,
		"after Windows copied": "\uFEFF" + strings.ReplaceAll(formatOne, "\n", "\r\n"),
	} {
		record, err := vsaauth.DecodeRecord([]byte(data))
		must(t, err)
		authtest.Equal(t, name, record, formatOneRecord())
	}
}

func TestThisReleaseWritesFormatOne(t *testing.T) {
	encoded, err := formatOneRecord().Encode()
	must(t, err)
	authtest.Equal(t, "record", string(encoded), strings.ReplaceAll(formatOne, "\r\n", "\n"))
}

func TestFormatOneIsFoundWhereItWasLeft(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "1566a7406a7bf7a71197", "6c00b65fd1a4da2c4826")
	must(t, os.MkdirAll(dir, 0o700))
	must(t, os.WriteFile(filepath.Join(dir, "generation-0000000042.json"), []byte(formatOne), 0o600))
	record, err := tokenstore.Folder(root).Load(t.Context(), formatOneRecord().Key)
	must(t, err)
	authtest.Equal(t, "record", record, formatOneRecord())
}

func TestNoCutOrChangedByteGoesUnnoticed(t *testing.T) {
	for i := range len(strings.TrimSpace(formatOne)) {
		_, err := vsaauth.DecodeRecord([]byte(formatOne[:i]))
		is(t, err, vsaauth.ErrDamagedRecord)
		changed := []byte(formatOne)
		changed[i] ^= 1
		if _, err := vsaauth.DecodeRecord(changed); err == nil {
			t.Errorf("the record opens with byte %d changed", i)
		}
	}
}

func FuzzDecodeRecord(f *testing.F) {
	for _, seed := range []string{formatOne, "null", "[]", `{"format":1}`, `{"format":-1}`, `{"format":1e99}`, `{"format":1,"rotated_at":"x"}`} {
		f.Add([]byte(seed))
	}
	for _, spoiling := range spoilings {
		f.Add([]byte(spoiling.spoil(formatOne)))
	}
	original := formatOneRecord()
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := vsaauth.DecodeRecord(data)
		if err != nil {
			if !errors.Is(err, vsaauth.ErrNewerRecord) {
				is(t, err, vsaauth.ErrDamagedRecord)
			}
			authtest.NoSecrets(t, err.Error(), []string{original.RefreshToken})
			return
		}
		encoded, err := record.Encode()
		must(t, err)
		again, err := vsaauth.DecodeRecord(encoded)
		must(t, err)
		if again.Key != record.Key || again.Generation != record.Generation || again.RefreshToken != record.RefreshToken || record.RefreshToken == "" {
			t.Errorf("%v opened, but did not survive being written again", record)
		}
	})
}

func TestDaysLeftAndLapsing(t *testing.T) {
	record := formatOneRecord()
	for _, test := range []struct {
		age     time.Duration
		days    int
		lapsing bool
	}{{0, 60, false}, {46 * day, 14, false}, {46*day + time.Second, 13, true}, {60*day - time.Second, 0, true}, {60*day + time.Second, -1, true}} {
		now := record.RotatedAt.Add(test.age)
		authtest.Equal(t, fmt.Sprint("days left at ", test.age), record.DaysLeft(now), test.days)
		authtest.Equal(t, fmt.Sprint("lapsing at ", test.age), record.Lapsing(now), test.lapsing)
	}
	record.RefreshTokenExpiresAt = record.RotatedAt.Add(8 * day)
	authtest.Equal(t, "a short life lapses when new", record.Lapsing(record.RotatedAt), false)
	authtest.Equal(t, "a short life lapses in its last quarter", record.Lapsing(record.RotatedAt.Add(7*day)), true)
}

func TestPrintingShowsNoSecret(t *testing.T) {
	record := formatOneRecord()
	oauth, static, session := vsaauth.OAuth{ClientSecret: "the secret"}, vsaauth.Static(record.AccessToken), vsaauth.Session{Access: record.Access()}
	for _, verb := range []string{"%v", "%+v", "%#v", "%s"} {
		text := fmt.Sprintf(strings.Repeat(verb, 7), record, &record, record.Access(), oauth, &oauth, static, session)
		authtest.NoSecrets(t, text, []string{record.RefreshToken, record.AccessToken, oauth.ClientSecret})
	}
}
