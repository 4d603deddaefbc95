data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

# terraform apply -invoke=action.vsa_upgrade_agent.server
action "vsa_upgrade_agent" "server" {
  config {
    agent_id = data.vsa_agent.server.id
  }
}
