package vsaapi

import (
	"context"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// SecurityProduct is an antivirus, a firewall or the like that an audit found.
type SecurityProduct struct {
	Name         rest.Text `json:"ProductName"`
	Type         rest.Text `json:"ProductType"`
	Manufacturer rest.Text `json:"Manufacturer"`
	Version      rest.Text `json:"Version"`
	Active       rest.Bool `json:"IsActive"`
	UpToDate     rest.Bool `json:"IsUpToDate"`
}

// SecurityProducts is the security products on an agent.
func (c *Client) SecurityProducts(agent rest.ID) rest.Collection[SecurityProduct] {
	return rest.NewCollection(rest.Routes[SecurityProduct]{Client: c.Client, Noun: "security product", ListRoute: rest.Route("/assetmgmt/audit/{}/software/securityproducts", agent)})
}

// LocalUser is an account on a machine.
type LocalUser struct {
	Name               rest.Text `json:"LogonName"`
	FullName           rest.Text `json:"FullName"`
	Description        rest.Text `json:"Description"`
	Disabled           rest.Bool `json:"IsDisabled"`
	LockedOut          rest.Bool `json:"IsLockedOut"`
	PasswordRequired   rest.Bool `json:"IsPasswordRequired"`
	PasswordExpired    rest.Bool `json:"IsPasswordExpired"`
	PasswordChangeable rest.Bool `json:"IsPasswordChangeable"`
}

// LocalUsers is the accounts on an agent's machine.
func (c *Client) LocalUsers(agent rest.ID) rest.Collection[LocalUser] {
	return rest.NewCollection(rest.Routes[LocalUser]{Client: c.Client, Noun: "local user", ListRoute: rest.Route("/assetmgmt/audit/{}/useraccounts", agent)})
}

// LocalGroupMember is one member of a group on a machine.
type LocalGroupMember struct {
	Group  rest.Text `json:"UserGroupName"`
	Member rest.Text `json:"MemberName"`
}

// LocalGroupMembers is the members of every group on an agent's machine.
func (c *Client) LocalGroupMembers(agent rest.ID) rest.Collection[LocalGroupMember] {
	return rest.NewCollection(rest.Routes[LocalGroupMember]{Client: c.Client, Noun: "local group member", ListRoute: rest.Route("/assetmgmt/audit/{}/members", agent)})
}

// BackupStatus is what Cloud Backup says of one agent.
type BackupStatus struct {
	AgentID rest.ID
	// Kind is server, workstation or virtual_machine.
	Kind string
	// Status is VSA's word without its prefix, such as Ok or NotScheduled.
	Status string
}

// BackupStatuses reads every agent's, in the order of their ids.
func (c *Client) BackupStatuses(ctx context.Context) (all []BackupStatus, err error) {
	for _, list := range []struct{ kind, route string }{{"server", serverBackupsRoute}, {"workstation", "/kcb/workstations"}, {"virtual_machine", "/kcb/virtualmachines"}} {
		statuses, err := rest.GetOne[map[string]rest.Text](ctx, c.Client, list.route)
		if err != nil {
			return nil, err
		}
		for agent, status := range statuses {
			all = append(all, BackupStatus{rest.ID(agent), list.kind, strings.TrimPrefix(string(status), "KCB_BackupStatus_")})
		}
	}
	slices.SortStableFunc(all, func(a, b BackupStatus) int { return compareIDs(a.AgentID, b.AgentID) })
	return all, nil
}

const serverBackupsRoute = "/kcb/servers"

// ProbeBackups is Cloud Backup's list of servers. It has no parent, and no fixed fields.
func (c *Client) ProbeBackups(rest.ID) rest.ProbeTarget {
	return rest.ProbeObject[struct{}](c.Client, "backup status", serverBackupsRoute)
}
