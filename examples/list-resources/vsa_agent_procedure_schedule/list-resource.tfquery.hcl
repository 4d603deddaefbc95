list "vsa_agent_procedure_schedule" "found" {
  provider = vsa

  config {
    agent_id = "118723456789012"
  }
}
