package functions

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

func decode(t testing.TB, text string) function.RunResponse {
	var resp function.RunResponse
	decodeYAML{}.Run(t.Context(), function.RunRequest{Arguments: function.NewArgumentsData([]attr.Value{types.StringValue(text)})}, &resp)
	return resp
}

func TestDecodeYAMLGivesObjectsAndTuples(t *testing.T) {
	resp := decode(t, "007: { force_destroy: yes, sites: [No, ~], tier: }")
	const want = `{"007":{"force_destroy":true,"sites":["No",<null>],"tier":<null>}}`
	if resp.Error != nil || resp.Result.Value().String() != want {
		t.Errorf("got %v (%v), want %s", resp.Result.Value(), resp.Error, want)
	}
}

// BenchmarkDecodeYAML includes the encoding of the result for Terraform.
func BenchmarkDecodeYAML(b *testing.B) {
	for _, count := range []int{500, 5000} {
		var file strings.Builder
		for i := range count {
			fmt.Fprintf(&file, `customer%d:
  name: Customer %[1]d # A comment.
  sites: [plant, office]
  technicians: [servicedesk, nightshift]
  departments:
    Operations:
      manager: Plant Manager
      staff:
        Plant Manager: { title: Manager, email: plant@example.com }
        Shift Desk: { email: shifts@example.com }
  machines:
    spare: { name: spare01.root.customer%[1]d, cost_centre: 0410 }
`, i)
		}
		b.Run(fmt.Sprint(count, " customers"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				resp := decode(b, file.String())
				if resp.Error != nil {
					b.Fatal(resp.Error)
				}
				value, err := resp.Result.Value().ToTerraformValue(b.Context())
				if err == nil {
					_, err = tfprotov6.NewDynamicValue(tftypes.DynamicPseudoType, value)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
