# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_department.myorg__support
  id = "41100178561720928299399730/38996991423610722854482127"
}

# VSA id: "38996991423610722854482127"
resource "vsa_department" "myorg__support" {
  organization_id = data.vsa_organization.myorg.id
  name            = "support"
}

import {
  to = vsa_staff.myorg__service_desk
  id = "44783930570107110887133040"
}

# VSA id: "44783930570107110887133040"
resource "vsa_staff" "myorg__service_desk" {
  organization_id  = data.vsa_organization.myorg.id
  department_id    = vsa_department.myorg__support.id
  name             = "Service Desk"
  function         = "Support"
  user_id          = vsa_user.servicedesk.id
  view_all_tickets = true
}

import {
  to = vsa_agent_settings.helpdesk01__root__myorg
  id = "588537652341362"
}

# VSA id: "588537652341362"
resource "vsa_agent_settings" "helpdesk01__root__myorg" {
  agent_id               = data.vsa_agent.helpdesk01__root__myorg.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}
