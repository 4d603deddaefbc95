package export

import (
	"maps"
	"math/big"
	"slices"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
)

func quoted(text string) hclwrite.Tokens { return hclwrite.TokensForValue(cty.StringVal(text)) }

func expression(value tftypes.Value, forText func(string) hclwrite.Tokens) hclwrite.Tokens {
	var number big.Float
	var on bool
	switch value.Type().(type) {
	case tftypes.Set:
		var elements []hclwrite.Tokens
		for _, element := range partsOf[[]tftypes.Value](value) {
			elements = append(elements, expression(element, forText))
		}
		slices.SortFunc(elements, func(a, b hclwrite.Tokens) int { return slices.Compare(a.Bytes(), b.Bytes()) })
		return hclwrite.TokensForTuple(elements)
	case tftypes.Map:
		// A bare key such as for, or null, would be read as syntax.
		return entries(partsOf[values](value), quoted)
	case tftypes.Object:
		return entries(partsOf[values](value), hclwrite.TokensForIdentifier)
	}
	switch {
	case value.As(&number) == nil:
		return hclwrite.TokensForValue(cty.NumberVal(&number))
	case value.As(&on) == nil:
		return hclwrite.TokensForValue(cty.BoolVal(on))
	}
	return forText(textOf(value))
}

func entries(parts values, forKey func(string) hclwrite.Tokens) hclwrite.Tokens {
	var written []hclwrite.ObjectAttrTokens
	for _, key := range slices.Sorted(maps.Keys(parts)) {
		if !parts[key].IsNull() {
			written = append(written, hclwrite.ObjectAttrTokens{Name: forKey(key), Value: expression(parts[key], quoted)})
		}
	}
	return hclwrite.TokensForObject(written)
}
