terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

resource "vsa_organization" "this" {
  ref           = var.ref
  name          = var.name
  type          = "Customer"
  custom_fields = var.tier == null ? null : { "Service Tier" = var.tier }
  force_destroy = var.force_destroy
}

resource "vsa_machine_group" "site" {
  for_each = var.sites

  organization_id = vsa_organization.this.id
  parent_id       = vsa_organization.this.default_machine_group_id
  name            = each.key
  force_destroy   = var.force_destroy
}

resource "vsa_agent_package" "site" {
  for_each = var.sites

  name             = "${var.ref} ${each.key}"
  machine_group_id = vsa_machine_group.site[each.key].id
}

resource "vsa_department" "this" {
  for_each = var.departments

  organization_id = vsa_organization.this.id
  name            = each.key
}

resource "vsa_staff" "this" {
  for_each = merge([for department, details in var.departments : {
    for name, person in details.staff : "${department}/${name}" => merge(person, { department = department, name = name })
  }]...)

  organization_id = vsa_organization.this.id
  department_id   = vsa_department.this[each.value.department].id
  name            = each.value.name
  title           = each.value.title
  contact         = each.value.email == null ? null : { email = each.value.email }
}

resource "vsa_department_manager" "this" {
  for_each = { for department, details in var.departments : department => details.manager if details.manager != null }

  department_id = vsa_department.this[each.key].id
  staff_id      = vsa_staff.this["${each.key}/${each.value}"].id
}

resource "vsa_scope" "this" {
  name             = var.ref
  organization_ids = [vsa_organization.this.id]
  user_ids         = values(var.technicians)
}

resource "vsa_agent_custom_field" "this" {
  for_each = merge([for machine, details in var.machines : {
    for field, value in details.custom_fields : "${machine}/${field}" => { agent_id = details.agent_id, name = field, value = value }
  }]...)

  agent_id = each.value.agent_id
  name     = each.value.name
  value    = each.value.value
}

resource "vsa_agent_procedure_schedule" "weekly" {
  for_each = var.machines

  agent_id            = each.value.agent_id
  procedure_id        = var.weekly_procedure_id
  start               = { date = "2027-01-03", time = "22:00" }
  recurrence          = { unit = "weeks", day_of_week = "sunday" }
  time_zone           = "agent"
  distribution_window = "2h"
}
