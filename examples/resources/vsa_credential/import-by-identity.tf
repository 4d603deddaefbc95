import {
  to = vsa_credential.this
  identity = {
    id = "current"
  }
}
