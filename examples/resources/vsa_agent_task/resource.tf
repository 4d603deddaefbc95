data "vsa_agent" "server" {
  name = "erp01.root.pinecrest"
}

resource "vsa_agent_task" "scan" {
  scan_patches = { agent_id = data.vsa_agent.server.id }
  triggers     = { round = "1" } # a change sends it again
}
