list "vsa_scope_member" "found" {
  provider = vsa

  config {
    scope_id = "52361412952525411214415725"
  }
}
