terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

# Signs in from VSA_URL and the VSA_ACCESS_TOKEN that with-token.sh sets.
provider "vsa" {}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "Acme Manufacturing"
}
