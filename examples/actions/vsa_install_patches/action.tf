data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

# terraform apply -invoke=action.vsa_install_patches.urgent
action "vsa_install_patches" "urgent" {
  config {
    agent_id = data.vsa_agent.server.id
    patches  = ["KB9000002"]
  }
}
