package vsaapi_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func decodes[T comparable](t *testing.T, good map[string]T, bad ...string) {
	t.Helper()
	for data, want := range good {
		var got T
		if err := json.Unmarshal([]byte(data), &got); err != nil || got != want {
			t.Errorf("%s as %T: got %v and %v, want %v", data, got, got, err, want)
		}
	}
	for _, data := range bad {
		if got := new(T); json.Unmarshal([]byte(data), got) == nil {
			t.Errorf("%s as %T: got %v, want an error", data, *got, *got)
		}
	}
}

const longID = "52361412952525411214415725"

var (
	idForms = map[string]rest.ID{
		longID: longID, `"` + longID + `"`: longID, longID + ".00": longID, "100": "100", `"007"`: "7", "null": "", `""`: "", "0": "", "0.0": "", "-1": "",
	}
	decimalForms = map[string]rest.Decimal{
		longID + ".10": longID + ".1", `"1200.00"`: "1200", "-2.5": "-2.5", "1.5E+3": "1500", "null": "", "0.00": "", "-0.0": "", `"00"`: "",
	}
)

func TestScalarsInEveryWireForm(t *testing.T) {
	// An id with an exponent has been through a float, and has lost digits.
	decodes(t, idForms, "5.236141295252541E+25", "1.5", "-7", `"abc"`, "true", "{}", "[1]")
	decodes(t, decimalForms, `"NaN"`, `"1,200"`, "1e999", "[]")
	decodes(t, map[string]rest.Int{"7": 7, `"7"`: 7, "7.0": 7, "null": 0, "true": 1}, "7.5", longID, "{}")
	decodes(t, map[string]rest.Bool{"true": true, `"True"`: true, "1": true, `"False"`: false, "null": false}, `"maybe"`)
	decodes(t, map[string]rest.Text{`"a\u00e9\"b"`: `aé"b`, longID: longID, "null": ""}, "{}")
}

// keepsItsValue checks that a number is read exactly as math/big reads it, and is the same after being sent back.
func keepsItsValue[T ~string](t *testing.T, data string, unset ...string) {
	t.Helper()
	var got, again T
	if json.Unmarshal([]byte(data), &got) != nil {
		return
	}
	sent, err := json.Marshal(got)
	authtest.Must(t, errors.Join(err, json.Unmarshal(sent, &again)))
	authtest.Equal(t, "sent back", again, got)

	digits := strings.Trim(data, "\" \t\r\n")
	if strings.Trim(digits, "-.0123456789") != "" || strings.ContainsAny(digits, "eEpP_/") {
		return
	}
	if want, ok := new(big.Rat).SetString(digits); ok && !slices.Contains(unset, want.RatString()) {
		value, _ := new(big.Rat).SetString(cmp.Or(string(got), "0"))
		authtest.Equal(t, "value", value.RatString(), want.RatString())
	}
}

func FuzzIDsAndDecimals(f *testing.F) {
	for data := range idForms {
		f.Add(data)
	}
	for data := range decimalForms {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		keepsItsValue[rest.ID](t, data, "-1")
		keepsItsValue[rest.Decimal](t, data)
	})
}

// timeForms gives "" for text that names no time.
var timeForms = map[rest.Text]string{
	"2019-03-21T11:33:04.833":           "2019-03-21T11:33:04.833Z",
	"2019-03-21T11:33:04":               "2019-03-21T11:33:04Z",
	"2019-03-21T11:33:04Z":              "2019-03-21T11:33:04Z",
	"2019-03-21T11:33:04.1234567-05:00": "2019-03-21T16:33:04.1234567Z",
	"2019-03-21T11:33:04+0100":          "2019-03-21T10:33:04Z",
	" 2019-03-21 11:33:04\n":            "2019-03-21T11:33:04Z",
	"2019-03-21":                        "2019-03-21T00:00:00Z",
	"0001-01-01T00:00:00":               "",
	"9999-12-31T23:59:59-05:00":         "",
	"2019-02-30T00:00:00":               "",
	"":                                  "",
}

func TestTimestampsWithOrWithoutZoneAndFraction(t *testing.T) {
	for stamp, want := range timeForms {
		got, ok := rest.ParseTime(stamp)
		if ok != (want != "") || ok && got.Format(time.RFC3339Nano) != want {
			t.Errorf("%q: got %v and %v, want %q", stamp, got, ok, want)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for stamp := range timeForms {
		f.Add(string(stamp))
	}
	f.Fuzz(func(t *testing.T, stamp string) {
		got, ok := rest.ParseTime(rest.Text(stamp))
		authtest.Equal(t, "there is a time", !got.IsZero(), ok)
		if !ok {
			return
		}
		// State holds RFC 3339, so every time must have that form, and read back as itself.
		written, err := got.MarshalText()
		authtest.Must(t, err)
		again, _ := rest.ParseTime(rest.Text(written))
		authtest.Equal(t, "read back", again, got)
	})
}
