package vsasim

// No package row is recorded, so the fields reuse the names in the request.
var packageColumns = columns[Package]{
	intIDField("PackageId", func(p *Package) string { return p.ID }),
	textField("PackageName", func(p *Package) string { return p.Name }),
	textField("PackageDescription", func(p *Package) string { return p.Description }).is(unattested | writeOnce),
	decimalField("MachineGroupId", func(p *Package) string { return p.MachineGroupID }).is(unattested | writeOnce),
	textField("AgentType", func(p *Package) string { return p.AgentType }).is(unattested | writeOnce),
	textField("CommandLineSwitches", func(p *Package) string { return p.CommandLineSwitches }).is(unattested | writeOnce),
	decimalField("CopySettingsFromAgentId", func(p *Package) string { return p.CopySettingsFromAgentID }).is(unattested | writeOnce),
}

type packageBody struct {
	PackageName, PackageDescription, AgentType, CommandLineSwitches string
	MachineGroupID, CopySettingsFromAgentID                         wireID
}

func createPackage(c *call) (reply, error) {
	body, err := decode[packageBody](c)
	if err != nil {
		return reply{}, err
	}
	next := Package{
		Name:                    body.PackageName,
		Description:             body.PackageDescription,
		MachineGroupID:          string(body.MachineGroupID),
		AgentType:               body.AgentType,
		CommandLineSwitches:     body.CommandLineSwitches,
		CopySettingsFromAgentID: string(body.CopySettingsFromAgentID),
	}
	if err := firstError(
		c.Packages.validName("PackageName", &next),
		required("MachineGroupId", next.MachineGroupID),
		c.MachineGroups.validReferences("MachineGroupId", next.MachineGroupID),
		c.Agents.validReferences("CopySettingsFromAgentId", next.CopySettingsFromAgentID),
		required("AgentType", next.AgentType),
		oneOf("AgentType", next.AgentType, []string{"auto", "windows", "mac", "null"}),
	); err != nil {
		return reply{}, err
	}
	return c.created(kindInt, c.Packages.insert(next).ID), nil
}
