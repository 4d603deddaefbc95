import {
  to = vsa_staff.accounts
  identity = {
    id = "52361412952525411214415725"
  }
}
