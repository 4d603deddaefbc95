list "vsa_agent_custom_field" "found" {
  provider = vsa

  config {
    agent_id = "118723456789012"
  }
}
