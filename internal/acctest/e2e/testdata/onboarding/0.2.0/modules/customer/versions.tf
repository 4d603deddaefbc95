terraform {
  required_version = ">= 1.11"

  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}
