list "vsa_agent_package" "found" {
  provider = vsa
}
