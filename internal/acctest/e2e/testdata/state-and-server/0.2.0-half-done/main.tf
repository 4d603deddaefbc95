terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

resource "vsa_scope" "renamed" {
  name = "night"
}

resource "vsa_scope" "standing" {
  name = "standing"
}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "ACME"
}
