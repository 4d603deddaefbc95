data "vsa_agent" "server" {
  name = "erp01.root.pinecrest"
}

resource "vsa_agent_task" "scan" {
  scan_patches = { agent_id = data.vsa_agent.server.id }
  triggers     = { month = "2027-01" } # a change sends it again
}
