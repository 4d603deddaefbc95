data "vsa_agent" "server" {
  computer_name = "dc01"
}

data "vsa_agent_programs" "server" {
  agent_id = data.vsa_agent.server.id
}

output "programs" {
  value = data.vsa_agent_programs.server.agent_programs[*].name
}
