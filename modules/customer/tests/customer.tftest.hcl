# These runs share one state, so each is the next edit of the same customer.

mock_provider "vsa" {
  mock_resource "vsa_organization" { defaults = { id = "101", default_machine_group_id = "200" } }
  mock_resource "vsa_machine_group" { defaults = { id = "201" } }
  mock_resource "vsa_department" { defaults = { id = "301" } }
  mock_resource "vsa_staff" { defaults = { id = "401" } }
  mock_resource "vsa_scope" { defaults = { id = "601" } }
}

variables {
  key                 = "acme"
  agent_ids           = { "pc1.plant.root.acme" = "801", "pc2.plant.root.acme" = "802" }
  user_ids            = { servicedesk = "701" }
  scope_ids           = { everyone = "602" }
  organization_ids    = { holding = "102" }
  organization_fields = { tier = "Service Tier" }
  machine_fields      = { cost_centre = "Cost Centre" }
  schedules           = { weekly = { procedure_id = "901", recurrence = { unit = "weeks", day_of_week = "sunday" } } }
}

run "empty_settings_are_the_same_as_none" {
  command = plan
  variables {
    customer = { name = "Acme", tier = null, sites = null, technicians = null, machines = null, departments = { Sales = { staff = { Desk = null } }, Stores = null } }
  }
  assert {
    condition     = vsa_organization.this.ref == "acme" && vsa_organization.this.custom_fields == null && length(vsa_machine_group.site) == 0
    error_message = "The customer should have its key as its ref, and no custom field or site."
  }
  assert {
    condition     = vsa_staff.this["Desk"].name == "Desk" && vsa_department.this["Stores"].name == "Stores"
    error_message = "An entry with no settings should have its key as its name."
  }
}

run "onboards" {
  variables {
    customer = {
      name          = "Acme"
      tier          = "Gold"
      parent        = "Holding"
      sites         = ["plant"]
      technicians   = ["ServiceDesk"]
      shared_scopes = ["everyone"]
      machines      = { press = { name = "PC1.plant.root.acme", cost_centre = "0410" }, lathe = { name = "pc2.plant.root.acme" } }
    }
  }
  assert {
    condition     = vsa_organization.this.parent_id == "102" && vsa_organization.this.custom_fields["Service Tier"] == "Gold"
    error_message = "The organization lacks its parent or its tier."
  }
  assert {
    condition     = vsa_scope_member.technician["servicedesk"].user_id == "701" && vsa_scope_member.shared["everyone"].scope_id == "602"
    error_message = "The technician or the shared scope is wrong."
  }
  assert {
    condition     = { for key, each in vsa_agent_custom_field.this : key => each.value } == { "press/cost_centre" = "0410" }
    error_message = "Only the press should have a cost centre."
  }
  assert {
    condition     = keys(vsa_agent_procedure_schedule.this) == ["lathe/weekly", "press/weekly"]
    error_message = "Each machine should have the schedule."
  }
}

run "follows_a_renamed_machine_and_drops_a_retired_one" {
  variables {
    agent_ids = { "pc1.factory.root.acme" = "801" }
    customer = {
      name     = "Acme"
      sites    = { plant = { name = "factory" } }
      machines = { press = { name = "PC1.plant.root.acme", cost_centre = "0410" }, lathe = { name = "pc2.plant.root.acme" } }
    }
  }
  expect_failures = [check.names_are_current]
  assert {
    condition     = output.agent_ids == { press = "801" } && length(output.warnings) == 2
    error_message = "Found ${jsonencode(output.agent_ids)}, with the warnings ${jsonencode(output.warnings)}."
  }
  assert {
    condition     = vsa_machine_group.site["plant"].name == "factory" && vsa_agent_package.site["plant"].name == "acme plant"
    error_message = "The site should be renamed, and its package left as it is."
  }
}

run "finds_a_machine_by_its_agent_id" {
  command = plan
  variables {
    customer = { name = "Acme", machines = { saw = { agent_id = "802" } } }
  }
  assert {
    condition     = output.agent_ids == { saw = "802" }
    error_message = "Found ${jsonencode(output.agent_ids)}."
  }
}

run "refuses_a_misspelt_setting" {
  command = plan
  variables {
    customer = { name = "Acme", technician = ["servicedesk"] }
  }
  expect_failures = [vsa_organization.this]
}

run "refuses_a_number_for_text" {
  command = plan
  variables {
    customer = { name = "Acme", sites = [10] }
  }
  expect_failures = [vsa_organization.this]
}
