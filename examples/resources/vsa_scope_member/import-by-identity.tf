import {
  to = vsa_scope_member.customer
  identity = {
    scope_id = "52361412952525411214415725"
    user_id  = "41238765"
  }
}
