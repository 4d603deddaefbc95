import {
  to = vsa_user.on_call
  identity = {
    id = "41238765"
  }
}
