data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

# terraform apply -invoke=action.vsa_run_audit.latest
action "vsa_run_audit" "latest" {
  config {
    agent_id = data.vsa_agent.server.id
    kind     = "latest"
  }
}
