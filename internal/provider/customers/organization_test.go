package customers

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func TestResultTooLargeForTheProtocolSaysToFilter(t *testing.T) {
	rows := make([]vsaapi.Organization, 50)
	for i := range rows {
		rows[i] = vsaapi.Organization{
			ID: "52361412952525411214415725", Name: rest.Set(rest.Text(strings.Repeat("n", i*10))), EmployeeCount: rest.Set[rest.Int](1 << 40),
			CustomFields: rest.Set([]vsaapi.FieldValue{{Name: "Service Tier", Value: "Gold"}}),
		}
	}
	list, err := organizationData.Columns.ListOf(rows, engine.MaxResultBytes)
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := tfprotov6.NewDynamicValue(tftypes.List{ElementType: organizationData.Columns.ObjectType()}, list)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := organizationData.Columns.ListOf(rows, len(encoded.MsgPack)-1); err == nil || !strings.Contains(err.Error(), "Narrow it with filter") {
		t.Errorf("one byte over the limit gave %v", err)
	}
	if _, err := organizationData.Columns.ListOf(rows, 2*len(encoded.MsgPack)); err != nil {
		t.Errorf("half the limit gave %v", err)
	}
}
