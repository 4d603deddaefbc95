import {
  to = vsa_organization.acme
  identity = {
    id = "52361412952525411214415725"
  }
}
