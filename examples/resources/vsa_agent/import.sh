# By the agent's id or name.
terraform import vsa_agent.files files01.servers.root.harborlight
