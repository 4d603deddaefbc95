package e2e

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	ctyyaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func customersSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	example, err := os.ReadFile(filepath.Join(examples, "onboarding", "customers.yaml"))
	must(t, err)
	schema, err := jsonschema.NewCompiler().Compile(filepath.Join(examples, "onboarding", regexp.MustCompile(`\$schema=(\S+)`).FindStringSubmatch(string(example))[1]))
	must(t, err)
	return schema
}

// fitsSchema reads a file as an editor does, for which 007 is a number.
func fitsSchema(t *testing.T, text string) error {
	t.Helper()
	value, err := ctyyaml.Standard.Unmarshal([]byte(text), cty.DynamicPseudoType)
	must(t, err)
	encoded, err := json.Marshal(ctyjson.SimpleJSONValue{Value: value})
	must(t, err)
	instance, err := jsonschema.UnmarshalJSON(strings.NewReader(string(encoded)))
	must(t, err)
	return customersSchema(t).Validate(instance)
}

func TestTheSchemaAgreesWithTheModule(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.fromExample("onboarding")
	must(t, fitsSchema(t, p.read("customers.yaml")))
	for _, mistake := range mistakesInOneValue {
		equal(t, "the schema refuses "+mistake.settings, fitsSchema(t, "acme: "+mistake.settings) != nil, true)
	}

	// The module's errors list the settings that it knows.
	must(t, p.Write("customers.yaml", "acme: { name: A, x: , sites: { a: { x: y } }, machines: { a: { x: y } }, departments: { a: { x: y, staff: { a: { x: y } } } } }"))
	printed := unwrapped(p.exits(1, "plan").text)
	customer := customersSchema(t).AdditionalProperties.(*jsonschema.Schema).Ref
	entryOf := func(in *jsonschema.Schema, setting string) *jsonschema.Schema {
		return in.Properties[setting].AdditionalProperties.(*jsonschema.Schema).Ref
	}
	for place, entry := range map[string]*jsonschema.Schema{
		"": customer, ` of site "a"`: entryOf(customer, "sites"), ` of machine "a"`: entryOf(customer, "machines"),
		` of department "a"`: entryOf(customer, "departments"), ` of staff member "a"`: entryOf(entryOf(customer, "departments"), "staff"),
	} {
		_, listed, _ := strings.Cut(printed, `"x"`+place+" is not a setting. Choose from: ")
		listed, _, _ = strings.Cut(listed, ".")
		equal(t, "the settings"+place, strings.Join(slices.Sorted(maps.Keys(entry.Properties)), " "), strings.Join(slices.Sorted(strings.SplitSeq(listed, ", ")), " "))
	}
}
