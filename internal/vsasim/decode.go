package vsasim

import (
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var nullID = regexp.MustCompile(`"(\w+Id)"\s*:\s*null`)

// decode reads a JSON body. Like the real server, it ignores the case of keys and keys that it does not know.
func decode[T any](c *call) (T, error) {
	var body T
	if c.mediaType() != "application/json" {
		return body, refusal(http.StatusUnsupportedMediaType, "The request needs the Content-Type application/json.")
	}
	if err := json.Unmarshal([]byte(c.request.Body), &body); err != nil {
		return body, badRequest("The request is invalid: %v", err)
	}
	if c.switches.NullIDsRefused && c.request.Method == http.MethodPut {
		if found := nullID.FindStringSubmatch(c.request.Body); found != nil {
			return body, badRequest("The request is invalid: %s cannot be null.", found[1])
		}
	}
	if c.switches.TrimsText {
		trimTexts(reflect.ValueOf(&body))
	}
	return body, nil
}

func trimTexts(value reflect.Value) {
	switch value.Kind() {
	case reflect.String:
		if value.CanSet() {
			value.SetString(strings.TrimSpace(value.String()))
		}
	case reflect.Pointer:
		trimTexts(value.Elem())
	case reflect.Struct:
		for _, field := range value.Fields() {
			trimTexts(field)
		}
	case reflect.Slice:
		for i := range value.Len() {
			trimTexts(value.Index(i))
		}
	}
}

func (c *call) mediaType() string {
	mediaType, _, _ := mime.ParseMediaType(c.http.Header.Get("Content-Type"))
	return mediaType
}

// unquoted is the text of a JSON scalar, since VSA takes numbers and booleans both bare and as strings.
func unquoted(data []byte) string {
	if string(data) == "null" {
		return ""
	}
	return strings.Trim(string(data), `"`)
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// wireID is an id in a request. Both "" and 0 read as empty.
type wireID string

func (id *wireID) UnmarshalJSON(data []byte) error {
	text := unquoted(data)
	if text != "" && !isDigits(text) {
		return fmt.Errorf("%s is not an id", data)
	}
	*id = wireID(strings.TrimLeft(text, "0"))
	return nil
}

// wireAmount is a decimal that may have a fraction. Both "" and 0 read as empty.
type wireAmount string

func (amount *wireAmount) UnmarshalJSON(data []byte) error {
	text := unquoted(data)
	if text != "" && !isDigits(strings.Replace(text, ".", "", 1)) {
		return fmt.Errorf("%s is not a decimal", data)
	}
	whole, fraction := significantDigits(text)
	if fraction != "" {
		if whole == "" {
			whole = "0"
		}
		whole += "." + fraction
	}
	*amount = wireAmount(whole)
	return nil
}

// wireInt refuses 7.0, as the real server does.
type wireInt int

func (n *wireInt) UnmarshalJSON(data []byte) error {
	value, err := strconv.ParseInt(unquoted(data), 10, 32)
	if err != nil && unquoted(data) != "" {
		return fmt.Errorf("%s is not an integer", data)
	}
	*n = wireInt(value)
	return nil
}

type wireBool bool

func (b *wireBool) UnmarshalJSON(data []byte) error {
	text := strings.ToLower(unquoted(data))
	if text != "" && text != "true" && text != "false" {
		return fmt.Errorf("%s is not a boolean", data)
	}
	*b = text == "true"
	return nil
}

type wireTime time.Time

func (t *wireTime) UnmarshalJSON(data []byte) error {
	if unquoted(data) == "" {
		return nil
	}
	at, err := parseTime(unquoted(data))
	*t = wireTime(at)
	return err
}

// parseTime takes a time without a zone as UTC.
func parseTime(text string) (time.Time, error) {
	if at, err := time.Parse(time.RFC3339, text); err == nil {
		return at, nil
	}
	return time.Parse("2006-01-02T15:04:05", text)
}

// pairs is the body of the custom field and temp folder routes.
type pairs []struct{ Key, Value string }

func (p pairs) get(key string) (string, bool) {
	for _, pair := range p {
		if strings.EqualFold(pair.Key, key) {
			return pair.Value, true
		}
	}
	return "", false
}
