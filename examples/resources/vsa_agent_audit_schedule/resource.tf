data "vsa_agent" "server" {
  name = "erp01.root.pinecrest"
}

resource "vsa_agent_audit_schedule" "nightly" {
  agent_id            = data.vsa_agent.server.id
  kind                = "latest"
  recurrence          = { unit = "days" }
  distribution_window = "2h"
  exclusion           = { from = "08:00", to = "18:00" }
}
