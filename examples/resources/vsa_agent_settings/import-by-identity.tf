import {
  to = vsa_agent_settings.server
  identity = {
    agent_id = "118723456789012"
  }
}
