list "vsa_scope" "found" {
  provider = vsa
}
