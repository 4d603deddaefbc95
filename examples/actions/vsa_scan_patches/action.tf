data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

# terraform apply -invoke=action.vsa_scan_patches.server
action "vsa_scan_patches" "server" {
  config {
    agent_id = data.vsa_agent.server.id
  }
}
