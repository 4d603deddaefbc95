# A scope that several customers share. It lists no members of its own.
resource "vsa_scope" "night_desk" {
  name = "night desk"
}

data "vsa_organization" "customer" {
  ref = "quillstone"
}

resource "vsa_scope_member" "customer" {
  scope_id        = vsa_scope.night_desk.id
  organization_id = data.vsa_organization.customer.id
}

data "vsa_user" "technician" {
  name = "nightshift"
}

resource "vsa_scope_member" "technician" {
  scope_id = vsa_scope.night_desk.id
  user_id  = data.vsa_user.technician.id
}
