mock_provider "vsa" {
  mock_resource "vsa_organization" { defaults = { id = "101", default_machine_group_id = "200", default_department_id = "300" } }
  mock_resource "vsa_machine_group" { defaults = { id = "201" } }
  mock_resource "vsa_department" { defaults = { id = "301" } }
  mock_resource "vsa_staff" { defaults = { id = "401" } }
  mock_resource "vsa_role" { defaults = { id = "501" } }
  mock_resource "vsa_scope" { defaults = { id = "601" } }
  mock_resource "vsa_user" { defaults = { id = "701" } }

  mock_data "vsa_organization" { defaults = { id = "101" } }
  mock_data "vsa_machine_group" { defaults = { id = "201" } }
  mock_data "vsa_department" { defaults = { id = "301" } }
  mock_data "vsa_staff" { defaults = { id = "401" } }
  mock_data "vsa_role" { defaults = { id = "501" } }
  mock_data "vsa_scope" { defaults = { id = "601" } }
  mock_data "vsa_user" { defaults = { id = "701" } }
  mock_data "vsa_agent" { defaults = { id = "801", organization_id = "101", machine_group_id = "201" } }
  mock_data "vsa_agent_procedure" { defaults = { id = "901" } }
  mock_data "vsa_role_type" { defaults = { id = "4" } }
  mock_data "vsa_view" { defaults = { id = "1001" } }
}

run "the_plant_is_under_the_default_group" {
  assert {
    condition     = vsa_machine_group.plant.parent_id == vsa_organization.acme.default_machine_group_id
    error_message = "The plant has another parent."
  }
}
