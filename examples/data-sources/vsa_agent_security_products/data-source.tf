data "vsa_agent" "server" {
  computer_name = "dc01"
}

data "vsa_agent_security_products" "server" {
  agent_id = data.vsa_agent.server.id
}

output "out_of_date" {
  value = [for p in data.vsa_agent_security_products.server.agent_security_products : p.name if !p.up_to_date]
}
