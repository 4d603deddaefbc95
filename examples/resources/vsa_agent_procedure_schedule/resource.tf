data "vsa_agent" "server" {
  name = "erp01.root.pinecrest"
}

data "vsa_agent_procedure" "cleanup" {
  name = "Disk Cleanup"
}

resource "vsa_agent_procedure_schedule" "cleanup" {
  agent_id     = data.vsa_agent.server.id
  procedure_id = data.vsa_agent_procedure.cleanup.id

  start      = { date = formatdate("YYYY-MM-DD", timeadd(plantimestamp(), "48h")), time = "02:00" }
  recurrence = { unit = "months", day_of_month = "second tuesday" }
  time_zone  = "agent"

  distribution_window = "2h"
  exclusion           = { from = "07:00", to = "19:00" }

  lifecycle {
    # It starts two days after it is created. Later plans keep that date.
    ignore_changes = [start.date]
  }
}
