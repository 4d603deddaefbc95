terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

provider "vsa" {}

variable "rotation" {
  description = "Change it to rotate the refresh token now."
  default     = "1"
}

resource "vsa_credential" "this" {
  keepers = { rotation = var.rotation }
}

variable "customers_file" {
  description = "The customers, by ref. A pull request that adds one onboards it, and one that removes it offboards it."
  default     = "customers.yaml"
}

# What all customers share.

data "vsa_agents" "all" {}

data "vsa_users" "all" {}

data "vsa_agent_procedure" "cleanup" {
  name = "Disk Cleanup"
}

resource "vsa_custom_field" "cost_centre" {
  name = "Cost Centre"
}

locals {
  agent_ids = { for agent in data.vsa_agents.all.agents : lower(agent.name) => agent.id }
  user_ids  = { for user in data.vsa_users.all.users : lower(user.name) => user.id }
}

module "customer" {
  source   = "./modules/customer"
  for_each = yamldecode(file(var.customers_file))

  ref           = each.key
  name          = each.value.name
  tier          = try(each.value.tier, null)
  sites         = try(each.value.sites, [])
  departments   = try(each.value.departments, {})
  technicians   = { for name in try(each.value.technicians, []) : name => lookup(local.user_ids, lower(name), null) }
  force_destroy = try(each.value.force_destroy, false)

  machines = { for name, machine in try(each.value.machines, {}) : name => {
    agent_id      = lookup(local.agent_ids, lower(name), null)
    custom_fields = { (vsa_custom_field.cost_centre.name) = machine.cost_centre }
  } }
  weekly_procedure_id = data.vsa_agent_procedure.cleanup.id
}

output "machine_groups" {
  value = { for ref, customer in module.customer : ref => customer.machine_groups }
}
