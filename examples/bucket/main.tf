terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "token_store" {
  description = "A folder in the bucket that holds the state."
  default     = "s3://example-terraform/vsa-tokens?region=eu-west-1"
}

# Signs in from VSA_URL, VSA_CLIENT_ID, VSA_CLIENT_SECRET, VSA_REDIRECT_URI and VSA_REFRESH_TOKEN.
provider "vsa" {
  token_store = var.token_store
}

resource "vsa_credential" "this" {
  rotate_after = "6d" # The nightly job rotates a token that is this old.
}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "Acme Manufacturing"
}
