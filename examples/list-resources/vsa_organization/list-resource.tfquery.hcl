list "vsa_organization" "found" {
  provider = vsa

  config {
    parent_id = "52361412952525411214415725"
  }
}
