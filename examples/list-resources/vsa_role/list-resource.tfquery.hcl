list "vsa_role" "found" {
  provider = vsa
}
