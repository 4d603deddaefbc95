import {
  to = vsa_scope.pinecrest
  identity = {
    id = "52361412952525411214415725"
  }
}
