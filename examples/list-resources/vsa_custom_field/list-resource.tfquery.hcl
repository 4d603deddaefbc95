list "vsa_custom_field" "found" {
  provider = vsa
}
