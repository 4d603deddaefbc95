data "vsa_organization" "harborlight" {
  full_ref = "harborlight"
}

resource "vsa_agent" "files" {
  computer_name   = "files01"
  organization_id = data.vsa_organization.harborlight.id

  # Give the virtual machine's id here, so that a rebuilt one gets a new agent.
  triggers = { machine = "i-0123456789abcdef0" }
}
