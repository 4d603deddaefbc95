data "vsa_organization" "harborlight" {
  full_ref = "harborlight"
}

resource "vsa_agent" "files" {
  computer_name   = "files01"
  organization_id = data.vsa_organization.harborlight.id

  # Take both from the virtual machine's resource: the address tells it from its namesakes, and a rebuild changes the id.
  match_ip_address = "10.14.187.164"
  triggers         = { machine = "i-0123456789abcdef0" }
}
