package rest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Field is a value that a reply may lack. VSA writes null, "" or 0 for one that
// was never set; all three decode to the zero Value with Present true.
type Field[T any] struct {
	Value   T
	Present bool
	// null is kept so that a value that is sent back unchanged stays null.
	null bool
}

// Set returns a field that is sent with the given value.
func Set[T any](value T) Field[T] { return Field[T]{Value: value, Present: true} }

// IsZero keeps an absent field out of a request body.
func (f Field[T]) IsZero() bool { return !f.Present && f.empty() }

// empty lets a change made inside Value count, in a field that was absent or null.
func (f Field[T]) empty() bool { return reflect.ValueOf(&f.Value).Elem().IsZero() }

// MarshalJSON implements json.Marshaler.
func (f Field[T]) MarshalJSON() ([]byte, error) {
	if f.null && f.empty() {
		return []byte("null"), nil
	}
	return json.Marshal(f.Value)
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Field[T]) UnmarshalJSON(data []byte) error {
	*f = Field[T]{Present: true, null: string(data) == "null"}
	if f.null || string(data) == `""` {
		return nil
	}
	if value, ok := any(&f.Value).(json.Unmarshaler); ok {
		return value.UnmarshalJSON(data)
	}
	return json.Unmarshal(data, &f.Value)
}

// scalar returns the text of a JSON string, number or boolean, and "" for null.
func scalar[T any](data []byte) (string, error) {
	switch {
	case len(data) == 0 || data[0] == '{' || data[0] == '[':
		return "", mismatch[T]("object or array")
	case string(data) == "null":
		return "", nil
	case data[0] != '"':
		return string(data), nil
	case len(data) >= 2 && bytes.IndexByte(data, '\\') < 0 && utf8.Valid(data):
		return string(data[1 : len(data)-1]), nil
	}
	var text string
	err := json.Unmarshal(data, &text)
	return text, err
}

// mismatch has the type to which the JSON decoder adds the field's name.
func mismatch[T any](found string) error {
	return &json.UnmarshalTypeError{Value: found, Type: reflect.TypeFor[T]()}
}

// Text is a string, which may also arrive as a number or a boolean.
type Text string

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(data []byte) error {
	text, err := scalar[Text](data)
	*t = Text(text)
	return err
}

// ID is a decimal id of up to 26 digits, too long for any Go number. "" is none.
type ID string

var (
	digits      = regexp.MustCompile(`^[0-9]{1,40}$`)
	decimalForm = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)
)

// Valid reports whether id is a string of digits that names something.
func (id ID) Valid() bool { return digits.MatchString(string(id)) && id[0] != '0' }

// UnmarshalJSON implements json.Unmarshaler.
func (id *ID) UnmarshalJSON(data []byte) error {
	text, err := scalar[ID](data)
	text = strings.TrimLeft(TrimFraction(text), "0")
	if text == "-1" { // A .NET habit for "none".
		text = ""
	}
	if *id = ID(text); err == nil && text != "" && !id.Valid() {
		return mismatch[ID]("value that is not a string of digits")
	}
	return err
}

// MarshalJSON implements json.Marshaler.
func (id ID) MarshalJSON() ([]byte, error) {
	if id == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(id))
}

// TrimFraction drops the zeros that end a decimal number: VSA refuses 7.0 where it takes 7.
func TrimFraction(number string) string {
	if !strings.Contains(number, ".") || !decimalForm.MatchString(number) {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// Decimal is a number kept as its digits. "" is zero.
type Decimal string

// UnmarshalJSON implements json.Unmarshaler.
func (d *Decimal) UnmarshalJSON(data []byte) error {
	text, err := scalar[Decimal](data)
	if err == nil && text != "" && !decimalForm.MatchString(text) {
		number, notNumber := strconv.ParseFloat(text, 64)
		if text = strconv.FormatFloat(number, 'f', -1, 64); notNumber != nil || !decimalForm.MatchString(text) {
			return mismatch[Decimal]("value that is not a number")
		}
	}
	if *d = Decimal(TrimFraction(text)); strings.Trim(string(*d), "-0") == "" {
		*d = ""
	}
	return err
}

// MarshalJSON implements json.Marshaler.
func (d Decimal) MarshalJSON() ([]byte, error) { return json.Marshal(cmp.Or(string(d), "0")) }

// Int is a whole number, which may also arrive as a string or a boolean.
type Int int64

// UnmarshalJSON implements json.Unmarshaler.
func (i *Int) UnmarshalJSON(data []byte) error {
	text, err := scalar[Int](data)
	switch strings.ToLower(text) {
	case "", "false":
		*i = 0
	case "true":
		*i = 1
	default:
		number, notNumber := strconv.ParseInt(TrimFraction(text), 10, 64)
		if notNumber != nil {
			return mismatch[Int]("value that is not a whole number")
		}
		*i = Int(number)
	}
	return err
}

// Bool is a boolean, which may also arrive as a string or a number.
type Bool bool

// UnmarshalJSON implements json.Unmarshaler.
func (b *Bool) UnmarshalJSON(data []byte) error {
	var number Int
	if number.UnmarshalJSON(data) != nil {
		return mismatch[Bool]("value that is not a boolean")
	}
	*b = number != 0
	return nil
}

// TextBool is a Bool that is sent as "True" or "False", the form seen to work.
type TextBool bool

// UnmarshalJSON implements json.Unmarshaler.
func (b *TextBool) UnmarshalJSON(data []byte) error { return (*Bool)(b).UnmarshalJSON(data) }

// MarshalJSON implements json.Marshaler.
func (b TextBool) MarshalJSON() ([]byte, error) {
	if b {
		return []byte(`"True"`), nil
	}
	return []byte(`"False"`), nil
}

// ParseTime reads a timestamp with or without fraction and zone. VSA does not
// say which zone it means by none; this takes UTC.
func ParseTime(text Text) (time.Time, bool) {
	trimmed := strings.Replace(strings.TrimSpace(string(text)), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", time.DateOnly} {
		// Year 1 is .NET's "never".
		if parsed, err := time.Parse(layout, trimmed); err == nil && parsed.UTC().Year() > 1 && parsed.UTC().Year() <= 9999 {
			return parsed.UTC(), true
		}
	}
	return time.Time{}, false
}

// LastSegment returns the part of a dotted name that is written when creating it.
func LastSegment[T ~string](dotted T) T { return dotted[strings.LastIndexByte(string(dotted), '.')+1:] }

// SameName reports whether two names are one to VSA, which may change their case.
func SameName[A, B ~string](a A, b B) bool {
	if isASCII(a) && isASCII(b) { // A look for a name compares it with every row of a listing, so this allocates nothing.
		return strings.EqualFold(string(a), string(b))
	}
	return FoldName(a) == FoldName(b)
}

func isASCII[S ~string](text S) bool {
	for i := range len(text) {
		if text[i] > unicode.MaxASCII {
			return false
		}
	}
	return true
}

// FoldName returns the one spelling of all the names that are the same. Accents
// may be composed or not, and İ in lower case is i, with or without a second dot.
func FoldName[S ~string](name S) string {
	if isASCII(name) {
		return strings.ToLower(string(name))
	}
	lower := strings.Map(func(r rune) rune {
		if r == 'ı' { // A letter of its own, whose capital is I.
			return r
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFC.String(string(name)))
	return strings.ReplaceAll(lower, "i\u0307", "i")
}

// Password is a value that is sent and never read or printed.
type Password string

// UnmarshalJSON ignores its input.
func (*Password) UnmarshalJSON([]byte) error { return nil }

func (Password) String() string { return "[hidden]" }

// GoString hides the password from %#v.
func (p Password) GoString() string { return p.String() }
