terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

# It signs in from the VSA_* variables, as the export did.
provider "vsa" {}
