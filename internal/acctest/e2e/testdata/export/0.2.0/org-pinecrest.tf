# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_organization.pinecrest
  id = "48646107232873576350934622"
}

# VSA id: "48646107232873576350934622"
resource "vsa_organization" "pinecrest" {
  ref  = "pinecrest"
  name = "Pinecrest Freight"
  contact = {
    email = "dispatch@pinecrest.example.com"
  }
  employee_count = 120
  type           = "Customer"
  website        = "https://pinecrest.example.com"
}

import {
  to = vsa_machine_group.pinecrest__root__warehouse
  id = "52185378742085346555457201"
}

# VSA id: "52185378742085346555457201"
resource "vsa_machine_group" "pinecrest__root__warehouse" {
  organization_id = vsa_organization.pinecrest.id
  parent_id       = vsa_organization.pinecrest.default_machine_group_id
  name            = "warehouse"
}

import {
  to = vsa_staff.pinecrest__dispatch_office
  id = "69632477244428056804418719"
}

# VSA id: "69632477244428056804418719"
resource "vsa_staff" "pinecrest__dispatch_office" {
  organization_id = vsa_organization.pinecrest.id
  department_id   = vsa_organization.pinecrest.default_department_id
  name            = "Dispatch Office"
  function        = "Dispatch"
}

import {
  to = vsa_agent_settings.dock01__warehouse__root__pinecrest
  id = "741622910532474"
}

# VSA id: "741622910532474"
resource "vsa_agent_settings" "dock01__warehouse__root__pinecrest" {
  agent_id               = data.vsa_agent.dock01__warehouse__root__pinecrest.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.dock02__warehouse__root__pinecrest
  id = "946203588465773"
}

# VSA id: "946203588465773"
resource "vsa_agent_settings" "dock02__warehouse__root__pinecrest" {
  agent_id               = data.vsa_agent.dock02__warehouse__root__pinecrest.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  suspended              = true
  temp_directory         = "c:\\kworking"
}

import {
  to = vsa_agent_settings.erp01__root__pinecrest
  id = "388504513796798"
}

# VSA id: "388504513796798"
resource "vsa_agent_settings" "erp01__root__pinecrest" {
  agent_id               = data.vsa_agent.erp01__root__pinecrest.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}
