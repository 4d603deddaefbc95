import {
  to = vsa_agent_custom_field.rack
  identity = {
    agent_id = "118723456789012"
    name     = "Asset Tag"
  }
}
