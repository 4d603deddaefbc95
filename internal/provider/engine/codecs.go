package engine

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/text/unicode/norm"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Codec converts between a Terraform value V and an API value A.
type Codec[V attr.Value, A any] struct {
	Encode func(V) A
	Decode func(A) V
	// Alike, if set, accepts another spelling of the same value.
	Alike func(a, b V) bool
}

func (c Codec[V, A]) Same(a, b V) bool {
	return a.Equal(b) || c.Alike != nil && isSet(a) && isSet(b) && c.Alike(a, b)
}

func (c Codec[V, A]) isEmpty(value A) bool {
	var empty A
	return c.Decode(value).Equal(c.Decode(empty))
}

var (
	// AsText allows for a server that trims what it stores.
	AsText = Codec[types.String, rest.Text]{Encode: StringOf[rest.Text], Decode: TextValue[rest.Text], Alike: sameOnceTrimmed}
	// AsName allows for a server that changes the case of names.
	AsName = Codec[types.String, rest.Text]{Encode: AsText.Encode, Decode: AsText.Decode, Alike: SameName}
	// AsSegment is a name that is written alone and read at the end of a dotted path.
	AsSegment = Codec[types.String, rest.Text]{
		Encode: AsText.Encode, Alike: SameName,
		Decode: func(dotted rest.Text) types.String { return TextValue(rest.LastSegment(dotted)) },
	}
	// AsKeyword is one of a few fixed words, which sources spell as "datetime", "DateTime" and "date time" alike.
	AsKeyword = Codec[types.String, rest.Text]{
		Encode: AsText.Encode,
		Decode: func(word rest.Text) types.String {
			return TextValue(strings.ToLower(strings.ReplaceAll(string(word), " ", "")))
		},
	}
	AsID  = Codec[types.String, rest.ID]{Encode: IDOf, Decode: TextOrNull[rest.ID]}
	AsIDs = Codec[types.Set, []rest.ID]{Encode: IDsOf, Decode: IDSet}
	AsInt = Codec[types.Int64, rest.Int]{
		Encode: func(v types.Int64) rest.Int { return rest.Int(v.ValueInt64()) },
		Decode: func(i rest.Int) types.Int64 { return types.Int64Value(int64(i)) },
	}
	AsDecimal = Codec[types.Number, rest.Decimal]{
		Encode: decimalOf,
		Decode: func(d rest.Decimal) types.Number { return types.NumberValue(BigNumber(d)) },
		Alike:  func(a, b types.Number) bool { return decimalOf(a) == decimalOf(b) },
	}
	AsBool     = boolCodec[rest.Bool]()
	AsTextBool = boolCodec[rest.TextBool]()
)

func boolCodec[B ~bool]() Codec[types.Bool, B] {
	return Codec[types.Bool, B]{
		Encode: func(v types.Bool) B { return B(v.ValueBool()) },
		Decode: func(b B) types.Bool { return types.BoolValue(bool(b)) },
	}
}

func StringOf[S ~string](value types.String) S { return S(value.ValueString()) }

func IDOf(value types.String) rest.ID { return StringOf[rest.ID](value) }

// TextValue composes accents as Terraform does, so that VSA's own bytes are no difference and are left as they are.
func TextValue[S ~string](text S) types.String {
	return types.StringValue(norm.NFC.String(string(text)))
}

func sameOnceTrimmed(a, b types.String) bool {
	return strings.TrimSpace(a.ValueString()) == strings.TrimSpace(b.ValueString())
}

func TextOrNull[S ~string](text S) types.String {
	if text == "" {
		return types.StringNull()
	}
	return TextValue(text)
}

func SameName(a, b types.String) bool { return rest.SameName(a.ValueString(), b.ValueString()) }

// IDsOf returns the set's known ids, and never nil: VSA wants [] for none.
func IDsOf(set types.Set) []rest.ID {
	ids := []rest.ID{}
	for _, element := range set.Elements() {
		if isSet(element) {
			ids = append(ids, rest.ID(TextOf(element)))
		}
	}
	return ids
}

func IDSet(ids []rest.ID) types.Set {
	var elements []attr.Value
	seen := map[rest.ID]bool{"": true}
	for _, id := range ids {
		if !seen[id] {
			seen[id], elements = true, append(elements, TextValue(id))
		}
	}
	return types.SetValueMust(types.StringType, elements)
}

// TextsOf leaves out the keys whose value is null.
func TextsOf(values types.Map) map[string]string {
	texts := map[string]string{}
	for key, value := range values.Elements() {
		if !value.IsNull() {
			texts[key] = TextOf(value)
		}
	}
	return texts
}

func decimalOf(number types.Number) rest.Decimal {
	return rest.Decimal(number.ValueBigFloat().Text('f', -1))
}

func BigNumber(decimal rest.Decimal) *big.Float {
	const terraformPrecision = 512
	number, _, err := big.ParseFloat(string(decimal), 10, terraformPrecision, big.ToNearestEven)
	if err != nil {
		return new(big.Float) // The empty Decimal is zero.
	}
	return number
}

// TextOf returns a string, boolean or whole number as text, and "" for one that is null or unknown.
func TextOf(value attr.Value) string {
	if !isSet(value) {
		return ""
	}
	switch typed := value.(type) {
	case types.String:
		return typed.ValueString()
	case types.Bool:
		return strconv.FormatBool(typed.ValueBool())
	}
	return value.String()
}

func isSet(value attr.Value) bool { return !value.IsNull() && !value.IsUnknown() }
