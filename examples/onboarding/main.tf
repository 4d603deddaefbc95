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

# The technicians whom this configuration hires. The customers' file lists them by key, so a new name changes only the user.

locals {
  technicians = {
    # sam = { name = "sam.baker", first_name = "Sam", last_name = "Baker", email = "sam@example.com", role = "technician" }
  }
}

variable "initial_password" {
  description = "The first password of a new technician."
  type        = string
  default     = null
  ephemeral   = true
}

data "vsa_role" "technician" {
  for_each = toset(values(local.technicians)[*].role)
  name     = each.key
}

resource "vsa_user" "technician" {
  for_each = local.technicians

  name        = each.value.name
  first_name  = each.value.first_name
  last_name   = each.value.last_name
  email       = each.value.email
  role_ids    = [data.vsa_role.technician[each.value.role].id]
  password_wo = var.initial_password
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

  user_ids_by_key  = { for key, user in vsa_user.technician : key => user.id }
  agent_ids_by_key = {}

  show_warnings = false # The check below shows them for all customers at once.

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

locals {
  customers_by_warning = transpose({ for key, customer in module.customer : key => customer.warnings })
}

check "names_are_current" {
  assert {
    condition = length(local.customers_by_warning) == 0
    error_message = join("\n", [for warning, keys in local.customers_by_warning :
      "${length(keys) == 1 ? "Customer" : "Customers"} ${join(", ", keys)}: ${warning}"
    ])
  }
}

output "machine_groups" {
  value = { for key, customer in module.customer : key => customer.machine_groups }
}
