import {
  to = vsa_custom_field.lease_end
  identity = {
    id = "Asset Tag"
  }
}
