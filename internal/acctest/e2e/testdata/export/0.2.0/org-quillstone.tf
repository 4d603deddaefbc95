# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_organization.quillstone
  id = "32884783645361468374647324"
}

# VSA id: "32884783645361468374647324"
resource "vsa_organization" "quillstone" {
  ref  = "quillstone"
  name = "Quillstone & Partners"
  type = "Customer"
}
