import {
  to = vsa_role.first_line
  identity = {
    id = "41238765"
  }
}
