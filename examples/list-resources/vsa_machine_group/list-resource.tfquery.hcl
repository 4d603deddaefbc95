list "vsa_machine_group" "found" {
  provider = vsa

  config {
    organization_id = "52361412952525411214415725"
  }
}
