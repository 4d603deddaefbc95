data "vsa_agent" "server" {
  name = "dc01.servers.root.harborlight"
}

data "vsa_agent_procedure_history" "server" {
  agent_id = data.vsa_agent.server.id
}

output "failed_procedures" {
  value = [for run in data.vsa_agent_procedure_history.server.runs : run.procedure_name if run.outcome == "failed"]
}
