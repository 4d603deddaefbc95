import {
  to = vsa_agent_package.warehouse
  identity = {
    id = "41238765"
  }
}
