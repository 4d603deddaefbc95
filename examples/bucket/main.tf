terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

# Signs in from the VSA_ variables, and keeps the token in VSA_TOKEN_STORE.
provider "vsa" {}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "Acme Manufacturing"
}
