// Package credential declares vsa_credential and vsa_access_token.
package credential

import (
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// Data is what this package needs of a configured provider, whose own data embeds it.
type Data struct {
	*config.Connection
	*engine.Meta[vsaapi.Client]
}

func (d *Data) credentialData() *Data { return d }

// dataOf returns nil while Terraform only validates.
func dataOf(providerData any) *Data {
	if data, configured := providerData.(interface{ credentialData() *Data }); configured {
		return data.credentialData()
	}
	return nil
}
