terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "rotation" {
  description = "A new value rotates at once."
  default     = ""
}

provider "vsa" {
  token_store = "state"
}

resource "vsa_credential" "this" {
  keepers = { rotation = var.rotation }
}

output "access_token" {
  value     = vsa_credential.this.access_token
  sensitive = true
}
