package provider

import (
	"math/big"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// codec converts between a Terraform value V and an API value A.
type codec[V attr.Value, A any] struct {
	encode func(V) A
	decode func(A) V
	// alike, if set, accepts another spelling of the same value.
	alike func(a, b V) bool
}

func (c codec[V, A]) same(a, b V) bool {
	return a.Equal(b) || c.alike != nil && isSet(a) && isSet(b) && c.alike(a, b)
}

func (c codec[V, A]) isEmpty(value A) bool {
	var empty A
	return c.decode(value).Equal(c.decode(empty))
}

var (
	asText = codec[types.String, rest.Text]{encode: stringOf[rest.Text], decode: textValue[rest.Text]}
	// asName allows for a server that changes the case of names.
	asName = codec[types.String, rest.Text]{encode: asText.encode, decode: asText.decode, alike: sameName}
	// asSegment is a name that is written alone and read at the end of a dotted path.
	asSegment = codec[types.String, rest.Text]{
		encode: asText.encode, alike: sameName,
		decode: func(dotted rest.Text) types.String { return textValue(rest.LastSegment(dotted)) },
	}
	// asKeyword is one of a few fixed words, which sources spell as "datetime", "DateTime" and "date time" alike.
	asKeyword = codec[types.String, rest.Text]{
		encode: asText.encode,
		decode: func(word rest.Text) types.String {
			return textValue(strings.ToLower(strings.ReplaceAll(string(word), " ", "")))
		},
	}
	asID  = codec[types.String, rest.ID]{encode: idOf, decode: textOrNull[rest.ID]}
	asIDs = codec[types.Set, []rest.ID]{encode: idsOf, decode: idSet}
	asInt = codec[types.Int64, rest.Int]{
		encode: func(v types.Int64) rest.Int { return rest.Int(v.ValueInt64()) },
		decode: func(i rest.Int) types.Int64 { return types.Int64Value(int64(i)) },
	}
	asDecimal = codec[types.Number, rest.Decimal]{
		encode: decimalOf,
		decode: func(d rest.Decimal) types.Number { return types.NumberValue(bigNumber(d)) },
		alike:  func(a, b types.Number) bool { return decimalOf(a) == decimalOf(b) },
	}
	asBool     = boolCodec[rest.Bool]()
	asTextBool = boolCodec[rest.TextBool]()
)

func boolCodec[B ~bool]() codec[types.Bool, B] {
	return codec[types.Bool, B]{
		encode: func(v types.Bool) B { return B(v.ValueBool()) },
		decode: func(b B) types.Bool { return types.BoolValue(bool(b)) },
	}
}

func stringOf[S ~string](value types.String) S { return S(value.ValueString()) }

func idOf(value types.String) rest.ID { return stringOf[rest.ID](value) }

func textValue[S ~string](text S) types.String { return types.StringValue(string(text)) }

func textOrNull[S ~string](text S) types.String {
	if text == "" {
		return types.StringNull()
	}
	return textValue(text)
}

func sameName(a, b types.String) bool { return strings.EqualFold(a.ValueString(), b.ValueString()) }

// idsOf returns the set's known ids, and never nil: VSA wants [] for none.
func idsOf(set types.Set) []rest.ID {
	ids := []rest.ID{}
	for _, element := range set.Elements() {
		if isSet(element) {
			ids = append(ids, rest.ID(textOf(element)))
		}
	}
	return ids
}

func idSet(ids []rest.ID) types.Set {
	var elements []attr.Value
	seen := map[rest.ID]bool{"": true}
	for _, id := range ids {
		if !seen[id] {
			seen[id], elements = true, append(elements, textValue(id))
		}
	}
	return types.SetValueMust(types.StringType, elements)
}

func textsOf(values types.Map) map[string]string {
	texts := map[string]string{}
	for key, value := range values.Elements() {
		texts[key] = textOf(value)
	}
	return texts
}

func decimalOf(number types.Number) rest.Decimal {
	return rest.Decimal(number.ValueBigFloat().Text('f', -1))
}

func bigNumber(decimal rest.Decimal) *big.Float {
	const terraformPrecision = 512
	number, _, err := big.ParseFloat(string(decimal), 10, terraformPrecision, big.ToNearestEven)
	if err != nil {
		return new(big.Float) // The empty Decimal is zero.
	}
	return number
}
