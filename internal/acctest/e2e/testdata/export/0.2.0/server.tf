# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_role.auditor
  id = "5"
}

# VSA id: "5"
resource "vsa_role" "auditor" {
  name          = "auditor"
  role_type_ids = [data.vsa_role_type.end_user.id]
}

import {
  to = vsa_role.technician
  id = "4"
}

# VSA id: "4"
resource "vsa_role" "technician" {
  name          = "technician"
  role_type_ids = [data.vsa_role_type.service_desk_technician.id, data.vsa_role_type.vsa_admin.id]
}

import {
  to = vsa_scope.harborlight
  id = "57601301753745577232997301"
}

# VSA does not list this scope's organizations and machine groups. Add them before anything replaces it.
# VSA id: "57601301753745577232997301"
resource "vsa_scope" "harborlight" {
  name = "harborlight"
}

import {
  to = vsa_user.nightshift
  id = "41000003"
}

# VSA id: "41000003"
resource "vsa_user" "nightshift" {
  name                          = "nightshift"
  default_staff_department_id   = vsa_department.myorg__support.id
  default_staff_organization_id = data.vsa_organization.myorg.id
  email                         = "nightshift@example.com"
  enabled                       = false
  first_name                    = "Night"
  last_name                     = "Shift"
  role_ids                      = [vsa_role.technician.id]
}

import {
  to = vsa_user.servicedesk
  id = "41000002"
}

# VSA id: "41000002"
resource "vsa_user" "servicedesk" {
  name                          = "servicedesk"
  default_staff_department_id   = vsa_department.myorg__support.id
  default_staff_organization_id = data.vsa_organization.myorg.id
  email                         = "servicedesk@example.com"
  first_name                    = "Service"
  last_name                     = "Desk"
  role_ids                      = [vsa_role.technician.id]
}

import {
  to = vsa_scope_member.harborlight__nightshift
  id = "57601301753745577232997301/user/41000003"
}

# VSA id: "57601301753745577232997301/user/41000003"
resource "vsa_scope_member" "harborlight__nightshift" {
  scope_id = vsa_scope.harborlight.id
  user_id  = vsa_user.nightshift.id
}

import {
  to = vsa_scope_member.harborlight__servicedesk
  id = "57601301753745577232997301/user/41000002"
}

# VSA id: "57601301753745577232997301/user/41000002"
resource "vsa_scope_member" "harborlight__servicedesk" {
  scope_id = vsa_scope.harborlight.id
  user_id  = vsa_user.servicedesk.id
}

import {
  to = vsa_custom_field.asset_tag
  id = "Asset Tag"
}

# VSA id: "Asset Tag"
resource "vsa_custom_field" "asset_tag" {
  name = "Asset Tag"
}

import {
  to = vsa_custom_field.warranty_end
  id = "Warranty End"
}

# VSA id: "Warranty End"
resource "vsa_custom_field" "warranty_end" {
  name = "Warranty End"
  type = "date"
}

import {
  to = vsa_remote_control_service.router_admin
  id = "a1e31dc5-77a7-6377-b6e0-981ac0b73799"
}

# VSA id: "a1e31dc5-77a7-6377-b6e0-981ac0b73799"
resource "vsa_remote_control_service" "router_admin" {
  name       = "Router admin"
  client_app = "https"
  path       = "/admin"
  port       = 443
}
