import {
  to = vsa_agent_procedure_schedule.cleanup
  identity = {
    agent_id     = "118723456789012"
    procedure_id = "412387650"
  }
}
