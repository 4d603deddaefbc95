list "vsa_user" "found" {
  provider = vsa
}
