terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

locals {
  agent     = "194944781939357"
  procedure = "630000003"
}

resource "vsa_organization" "it" {
  ref            = "acme"
  name           = "Acme"
  type           = "Customer"
  website        = "https://acme.example.com"
  employee_count = 12
  annual_revenue = 1234567.89
  contact        = { city = "Duluth" }
  custom_fields  = { "Service Tier" = "Gold" }
  timeouts       = { create = "5m" }
}

resource "vsa_machine_group" "it" {
  organization_id = vsa_organization.it.id
  parent_id       = vsa_organization.it.default_machine_group_id
  name            = "servers"
}

resource "vsa_department" "it" {
  organization_id = vsa_organization.it.id
  name            = "Operations"
}

resource "vsa_staff" "it" {
  organization_id = vsa_organization.it.id
  department_id   = vsa_department.it.id
  name            = "Plant Manager"
  function        = "Operations"
  user_id         = vsa_user.it.id
  contact         = { email = "plant@acme.example.com" }
}

resource "vsa_department_manager" "it" {
  department_id = vsa_department.it.id
  staff_id      = vsa_staff.it.id
}

resource "vsa_role" "it" {
  name          = "first line"
  role_type_ids = ["52361412952525411214415725"]
}

resource "vsa_user" "it" {
  name                = "oncall"
  first_name          = "On"
  last_name           = "Call"
  email               = "oncall@example.com"
  role_ids            = [vsa_role.it.id]
  enabled             = false
  password_wo         = "a-simulated-Password-1"
  password_wo_version = 1
}

resource "vsa_scope" "it" {
  name              = "acme"
  organization_ids  = [vsa_organization.it.id]
  machine_group_ids = [vsa_machine_group.it.id]
  user_ids          = [vsa_user.it.id]
}

resource "vsa_custom_field" "it" {
  name = "Lease End"
  type = "date"
}

resource "vsa_agent_custom_field" "it" {
  agent_id = local.agent
  name     = vsa_custom_field.it.name
  value    = "2028-06-30"
}

resource "vsa_agent_settings" "it" {
  agent_id       = local.agent
  notes          = "Domain controller"
  temp_directory = "D:\\kworking"
}

resource "vsa_agent_package" "it" {
  name             = "acme servers"
  machine_group_id = vsa_machine_group.it.id
}

resource "vsa_agent_procedure_schedule" "it" {
  agent_id            = local.agent
  procedure_id        = local.procedure
  start               = { date = "2027-01-12", time = "02:00" }
  recurrence          = { unit = "months", day_of_month = "second tuesday" }
  distribution_window = "2h"
  exclusion           = { from = "07:00", to = "19:00" }
  prompts             = { package = "backup-client" }
}

resource "vsa_agent_procedure_run" "it" {
  agent_id     = local.agent
  procedure_id = local.procedure
  prompts      = { package = "backup-client" }
  triggers     = { wave = "1" }
}

resource "vsa_remote_control_service" "it" {
  name       = "Storage admin"
  port       = 8443
  client_app = "https"
  path       = "/console"
}

resource "vsa_scope" "shared" {
  name = "shared"
}

resource "vsa_scope_member" "organization" {
  scope_id        = vsa_scope.shared.id
  organization_id = vsa_organization.it.id
}

resource "vsa_scope_member" "user" {
  scope_id = vsa_scope.shared.id
  user_id  = "41000002"
}

resource "vsa_agent" "it" {
  computer_name   = "dc01"
  organization_id = "25993064275241340810529103"
  triggers        = { instance = "i-1" }
}

resource "vsa_agent_task" "it" {
  upgrade_agent = { agent_id = local.agent }
  triggers      = { wave = "1" }
}

resource "vsa_agent_audit_schedule" "it" {
  agent_id   = local.agent
  kind       = "latest"
  recurrence = { unit = "days" }
}
