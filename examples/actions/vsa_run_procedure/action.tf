data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

data "vsa_agent_procedure" "cleanup" {
  name = "Disk Cleanup"
}

# terraform apply -invoke=action.vsa_run_procedure.cleanup
action "vsa_run_procedure" "cleanup" {
  config {
    agent_id            = data.vsa_agent.server.id
    procedure_id        = data.vsa_agent_procedure.cleanup.id
    wait_for_completion = true
  }
}
