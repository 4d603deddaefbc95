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
  description = "The customers, by key. A pull request that adds one onboards it, and one that removes it offboards it."
  default     = "customers.yaml"
}

# What all customers share.

data "vsa_agents" "all" {}

data "vsa_users" "all" {}

data "vsa_scopes" "all" {}

data "vsa_organizations" "all" {}

data "vsa_agent_procedure" "cleanup" {
  name = "Disk Cleanup"
}

resource "vsa_custom_field" "cost_centre" {
  name = "Cost Centre"
}

locals {
  # Two agents with one name must not stop every customer's plan, so each gets its id added.
  namesakes = { for agent in data.vsa_agents.all.agents : lower(agent.name) => agent.id... }
  agent_ids = { for agent in data.vsa_agents.all.agents :
    length(local.namesakes[lower(agent.name)]) == 1 ? lower(agent.name) : "${lower(agent.name)}, id ${agent.id}" => agent.id
  }

  user_ids         = { for user in data.vsa_users.all.users : lower(user.name) => user.id }
  scope_ids        = { for scope in data.vsa_scopes.all.scopes : lower(scope.name) => scope.id }
  organization_ids = { for organization in data.vsa_organizations.all.organizations : lower(organization.full_ref) => organization.id }
}

# The customers.

module "customers_file" {
  source = "../../modules/customers-file"
  yaml   = file(var.customers_file)
}

module "customer" {
  source   = "../../modules/customer"
  for_each = module.customers_file.customers

  key      = each.key
  customer = each.value

  agent_ids        = local.agent_ids
  user_ids         = local.user_ids
  scope_ids        = local.scope_ids
  organization_ids = local.organization_ids

  organization_fields = { tier = "Service Tier" }
  machine_fields      = { cost_centre = vsa_custom_field.cost_centre.id }

  # Once the start has passed, VSA may run the procedure at once on a newly listed machine.
  schedules = {
    weekly = {
      procedure_id        = data.vsa_agent_procedure.cleanup.id
      start               = { date = terraform_data.first_run.input, time = "22:00" }
      recurrence          = { unit = "weeks", day_of_week = "sunday" }
      time_zone           = "agent"
      distribution_window = "2h"
    }
  }
}

# Two days after the first apply. Later plans keep that date.
resource "terraform_data" "first_run" {
  input = formatdate("YYYY-MM-DD", timeadd(plantimestamp(), "48h"))

  lifecycle {
    ignore_changes = [input]
  }
}

output "machine_groups" {
  value = { for key, customer in module.customer : key => customer.machine_groups }
}
