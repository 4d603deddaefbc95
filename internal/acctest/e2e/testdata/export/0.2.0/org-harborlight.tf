# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_organization.harborlight
  id = "25993064275241340810529103"
}

# VSA id: "25993064275241340810529103"
resource "vsa_organization" "harborlight" {
  ref            = "harborlight"
  name           = "Harborlight Dental"
  annual_revenue = 3500000
  contact = {
    city             = "Portland"
    country          = "US"
    email            = "office@harborlight.example.com"
    phone            = "555-0100"
    preferred_method = "Email"
    state            = "ME"
    street           = "1 Quay Road"
    zip_code         = "04101"
  }
  custom_fields = {
    "Service Tier" = "Gold"
  }
  employee_count = 42
  type           = "Customer"
  website        = "https://harborlight.example.com"
}

import {
  to = vsa_organization.harborlight__east
  id = "39136926618479282388164568"
}

# VSA id: "39136926618479282388164568"
resource "vsa_organization" "harborlight__east" {
  parent_id = vsa_organization.harborlight.id
  ref       = "east"
  name      = "Harborlight Dental East"
  type      = "Customer"
}

import {
  to = vsa_machine_group.harborlight__root__servers
  id = "40646831684318178224337619"
}

# VSA id: "40646831684318178224337619"
resource "vsa_machine_group" "harborlight__root__servers" {
  organization_id = vsa_organization.harborlight.id
  parent_id       = vsa_organization.harborlight.default_machine_group_id
  name            = "servers"
}

import {
  to = vsa_machine_group.harborlight__root__workstations
  id = "34410968985121929842362281"
}

# VSA id: "34410968985121929842362281"
resource "vsa_machine_group" "harborlight__root__workstations" {
  organization_id = vsa_organization.harborlight.id
  parent_id       = vsa_organization.harborlight.default_machine_group_id
  name            = "workstations"
}

import {
  to = vsa_department.harborlight__operations
  id = "25993064275241340810529103/28581072050232014305888030"
}

# VSA id: "28581072050232014305888030"
resource "vsa_department" "harborlight__operations" {
  organization_id = vsa_organization.harborlight.id
  name            = "operations"
}

import {
  to = vsa_department.harborlight__reception
  id = "25993064275241340810529103/52590139569153384243968150"
}

# VSA id: "52590139569153384243968150"
resource "vsa_department" "harborlight__reception" {
  organization_id = vsa_organization.harborlight.id
  parent_id       = vsa_department.harborlight__operations.id
  name            = "reception"
}

import {
  to = vsa_staff.harborlight__front_desk
  id = "45613211972562995214816351"
}

# VSA id: "45613211972562995214816351"
resource "vsa_staff" "harborlight__front_desk" {
  organization_id = vsa_organization.harborlight.id
  department_id   = vsa_department.harborlight__reception.id
  name            = "Front Desk"
  supervisor_id   = vsa_staff.harborlight__practice_manager.id
}

import {
  to = vsa_staff.harborlight__practice_manager
  id = "36371728402810095173122615"
}

# VSA id: "36371728402810095173122615"
resource "vsa_staff" "harborlight__practice_manager" {
  organization_id = vsa_organization.harborlight.id
  department_id   = vsa_department.harborlight__operations.id
  name            = "Practice Manager"
  contact = {
    email = "manager@harborlight.example.com"
    phone = "555-0101"
  }
  function = "Operations"
  title    = "Manager"
}

import {
  to = vsa_department_manager.harborlight__operations
  id = "28581072050232014305888030"
}

# VSA id: "28581072050232014305888030"
resource "vsa_department_manager" "harborlight__operations" {
  department_id = vsa_department.harborlight__operations.id
  staff_id      = vsa_staff.harborlight__practice_manager.id
}

import {
  to = vsa_agent_package.harborlight_workstations
  id = "52000001"
}

# VSA id: "52000001"
resource "vsa_agent_package" "harborlight_workstations" {
  name             = "Harborlight workstations"
  agent_type       = "windows"
  description      = "Installer for the clinic's desks"
  machine_group_id = vsa_machine_group.harborlight__root__workstations.id
}

import {
  to = vsa_agent_settings.dc01__servers__root__harborlight
  id = "194944781939357"
}

# VSA id: "194944781939357"
resource "vsa_agent_settings" "dc01__servers__root__harborlight" {
  agent_id               = data.vsa_agent.dc01__servers__root__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.east01__root__east__harborlight
  id = "997183882914236"
}

# VSA id: "997183882914236"
resource "vsa_agent_settings" "east01__root__east__harborlight" {
  agent_id               = data.vsa_agent.east01__root__east__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.files01__servers__root__harborlight
  id = "845315283757940"
}

# VSA id: "845315283757940"
resource "vsa_agent_settings" "files01__servers__root__harborlight" {
  agent_id               = data.vsa_agent.files01__servers__root__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.reception01__workstations__root__harborlight
  id = "931099382412127"
}

# VSA id: "931099382412127"
resource "vsa_agent_settings" "reception01__workstations__root__harborlight" {
  agent_id               = data.vsa_agent.reception01__workstations__root__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.reception02__workstations__root__harborlight
  id = "819848392770348"
}

# VSA id: "819848392770348"
resource "vsa_agent_settings" "reception02__workstations__root__harborlight" {
  agent_id               = data.vsa_agent.reception02__workstations__root__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.xray01__workstations__root__harborlight
  id = "737056465287805"
}

# VSA id: "737056465287805"
resource "vsa_agent_settings" "xray01__workstations__root__harborlight" {
  agent_id               = data.vsa_agent.xray01__workstations__root__harborlight.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_custom_field.dc01__servers__root__harborlight__asset_tag
  id = "194944781939357/Asset Tag"
}

# VSA id: "194944781939357/Asset Tag"
resource "vsa_agent_custom_field" "dc01__servers__root__harborlight__asset_tag" {
  agent_id = data.vsa_agent.dc01__servers__root__harborlight.id
  name     = vsa_custom_field.asset_tag.name
  value    = "HL-0001"
}

import {
  to = vsa_agent_custom_field.dc01__servers__root__harborlight__warranty_end
  id = "194944781939357/Warranty End"
}

# VSA id: "194944781939357/Warranty End"
resource "vsa_agent_custom_field" "dc01__servers__root__harborlight__warranty_end" {
  agent_id = data.vsa_agent.dc01__servers__root__harborlight.id
  name     = vsa_custom_field.warranty_end.name
  value    = "2028-06-30"
}
