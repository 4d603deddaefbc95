# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_agent_settings.vsa01__root__kserver
  id = "737765516123945"
}

# VSA id: "737765516123945"
resource "vsa_agent_settings" "vsa01__root__kserver" {
  agent_id               = data.vsa_agent.vsa01__root__kserver.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}
