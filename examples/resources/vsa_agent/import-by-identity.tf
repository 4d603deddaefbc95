import {
  to = vsa_agent.files
  identity = {
    id = "118723456789012"
  }
}
