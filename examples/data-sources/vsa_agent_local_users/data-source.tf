data "vsa_agent" "server" {
  computer_name = "dc01"
}

data "vsa_agent_local_users" "server" {
  agent_id = data.vsa_agent.server.id
}

output "enabled_accounts" {
  value = [for u in data.vsa_agent_local_users.server.agent_local_users : u.name if u.enabled]
}
