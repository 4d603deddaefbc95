package vsaapi

import "terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"

// The routes that the check command tries, and that are no exported Collection.

// ProbeEnvironment is the server's description. It has no parent.
func (c *Client) ProbeEnvironment(rest.ID) rest.ProbeTarget {
	return rest.ProbeObject[Environment](c.Client, "environment", environmentRoute)
}

// ProbeAgentSettings is an agent's settings.
func (c *Client) ProbeAgentSettings(agent rest.ID) rest.ProbeTarget {
	return rest.ProbeObject[settingsReply](c.Client, "", rest.Route(agentSettingsRoute, agent))
}

// ProbeAgentProfile is an agent's profile.
func (c *Client) ProbeAgentProfile(agent rest.ID) rest.ProbeTarget {
	return rest.ProbeObject[AgentProfile](c.Client, "", rest.Route(agentProfileRoute, agent))
}

// ProbePrompts is a procedure's prompts.
func (c *Client) ProbePrompts(procedure rest.ID) rest.ProbeTarget {
	return rest.ProbeList(c.prompts(procedure))
}

// ProbePatchStatus is an agent's patch status.
func (c *Client) ProbePatchStatus(agent rest.ID) rest.ProbeTarget {
	return rest.ProbeObject[PatchStatus](c.Client, "", rest.Route(patchStatusRoute, agent))
}
