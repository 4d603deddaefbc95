package credential

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
)

var Credential = vsa.Type{
	Framework: engine.Framework{Resource: newCredential},
	Lacks:     engine.Lacks{Listing: "it is no object in VSA", Reads: "the check of the sign-in covers it"},
	Rehearsal: vsa.Rehearsal{Omitted: "it would spend the refresh token; --renew tests a renewal"},
	Review:    &credentialReview,
}

// credentialIdentity is the chain's id.
var credentialIdentity engine.Identity

func (c *credential) IdentitySchema(ctx context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = credentialIdentity.Schema(ctx, c)
}
