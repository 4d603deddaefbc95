terraform {
  required_version = ">= 1.11"

  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "yaml" {
  description = "The text of the customers' file: a map from each customer's key to its settings."
  type        = string
  nullable    = false
}

locals {
  # With an error, Terraform prints each string that the call names. A list keeps the whole file out of that.
  file      = [var.yaml]
  customers = provider::vsa::decode_yaml(one(local.file))
}

output "customers" {
  description = "Each customer's settings, by its key, with each value as the text that was written."
  value       = local.customers

  precondition {
    condition     = can(keys(local.customers))
    error_message = "The file must be a map from each customer's key to its settings. If you mean to have no customers, write {}."
  }
}
