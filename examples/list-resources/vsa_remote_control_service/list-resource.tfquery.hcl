list "vsa_remote_control_service" "found" {
  provider = vsa
}
