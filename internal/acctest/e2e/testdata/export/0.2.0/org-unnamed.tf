# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

import {
  to = vsa_agent_settings.spare01__root__unnamed
  id = "882074432720597"
}

# VSA id: "882074432720597"
resource "vsa_agent_settings" "spare01__root__unnamed" {
  agent_id               = data.vsa_agent.spare01__root__unnamed.id
  primary_port           = 5721
  primary_server         = "vsa.example.com"
  quick_check_in_seconds = 30
  secondary_port         = 5721
  secondary_server       = "vsa.example.com"
  temp_directory         = "c:\\kworking"
}
