data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

data "vsa_agent_patch_status" "server" {
  agent_id = data.vsa_agent.server.id
}

output "missing_security_patches" {
  value = data.vsa_agent_patch_status.server.missing_security_count
}
