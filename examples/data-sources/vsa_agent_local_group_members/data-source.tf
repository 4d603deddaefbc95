data "vsa_agent" "server" {
  computer_name = "dc01"
}

data "vsa_agent_local_group_members" "server" {
  agent_id = data.vsa_agent.server.id
}

output "administrators" {
  value = [for m in data.vsa_agent_local_group_members.server.agent_local_group_members : m.member_name if m.group_name == "Administrators"]
}
