data "vsa_agent" "server" {
  computer_name = "dc01"
}

data "vsa_agent_licenses" "server" {
  agent_id = data.vsa_agent.server.id
}

output "licensed_products" {
  value = data.vsa_agent_licenses.server.agent_licenses[*].product_name
}
