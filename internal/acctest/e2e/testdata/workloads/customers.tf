# The customers that the performance page measures: 12 resources each.

variable "size" { type = number }

data "vsa_agents" "all" {}

data "vsa_user" "technician" { name = "servicedesk" }

data "vsa_agent_procedure" "cleanup" { name = "Disk Cleanup" }

resource "vsa_custom_field" "cost_centre" { name = "Cost Centre" }

locals {
  agents = [for agent in data.vsa_agents.all.agents : agent.id if endswith(lower(agent.name), ".root.unnamed")]
  sites  = ["office", "depot"]
  staff  = ["Lead", "Desk"]
}

resource "vsa_organization" "customer" {
  count         = var.size
  ref           = "c${count.index}"
  name          = "Customer ${count.index}"
  type          = "Customer"
  custom_fields = { "Service Tier" = "Gold" }
}

resource "vsa_machine_group" "site" {
  count           = var.size * 2
  organization_id = vsa_organization.customer[floor(count.index / 2)].id
  parent_id       = vsa_organization.customer[floor(count.index / 2)].default_machine_group_id
  name            = local.sites[count.index % 2]
}

resource "vsa_agent_package" "site" {
  count            = var.size * 2
  name             = "c${floor(count.index / 2)} ${local.sites[count.index % 2]}"
  machine_group_id = vsa_machine_group.site[count.index].id
}

resource "vsa_department" "operations" {
  count           = var.size
  organization_id = vsa_organization.customer[count.index].id
  name            = "Operations"
}

resource "vsa_staff" "person" {
  count           = var.size * 2
  organization_id = vsa_organization.customer[floor(count.index / 2)].id
  department_id   = vsa_department.operations[floor(count.index / 2)].id
  name            = local.staff[count.index % 2]
  title           = count.index % 2 == 0 ? "Lead" : null
  contact         = count.index % 2 == 0 ? null : { email = "desk@example.com" }
}

resource "vsa_department_manager" "lead" {
  count         = var.size
  department_id = vsa_department.operations[count.index].id
  staff_id      = vsa_staff.person[count.index * 2].id
}

resource "vsa_scope" "customer" {
  count            = var.size
  name             = "c${count.index}"
  organization_ids = [vsa_organization.customer[count.index].id]
  user_ids         = [data.vsa_user.technician.id]
}

resource "vsa_agent_custom_field" "cost_centre" {
  count    = var.size
  agent_id = local.agents[count.index]
  name     = vsa_custom_field.cost_centre.id
  value    = "1"
}

resource "vsa_agent_procedure_schedule" "weekly" {
  count               = var.size
  agent_id            = local.agents[count.index]
  procedure_id        = data.vsa_agent_procedure.cleanup.id
  start               = { date = "2099-01-04", time = "22:00" }
  recurrence          = { unit = "weeks", day_of_week = "sunday" }
  time_zone           = "agent"
  distribution_window = "2h"
}
