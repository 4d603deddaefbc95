terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
  backend "http" {
    lock_method   = "POST"
    unlock_method = "DELETE"
  }
}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "Acme Manufacturing"
}
