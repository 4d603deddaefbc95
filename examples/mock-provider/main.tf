terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

resource "vsa_organization" "acme" {
  ref  = "acme"
  name = "Acme Manufacturing"
}

resource "vsa_machine_group" "plant" {
  organization_id = vsa_organization.acme.id
  parent_id       = vsa_organization.acme.default_machine_group_id
  name            = "plant"
}
