package plugin

import (
	"fmt"
	"os"
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

func debugging() bool {
	return len(os.Args) == 2 && slices.Contains([]string{"-debug", "--debug", "-debug=true", "--debug=true"}, os.Args[1])
}

// serveForDebugger prints TF_REATTACH_PROVIDERS, and serves any number of Terraform's commands until Ctrl-C.
func serveForDebugger(server Server) int {
	defer vsaauth.Settle()
	if err := tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return server }, tf6server.WithManagedDebug()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}
