package provider

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/access"
	"terraform.local/community/terraform-provider-vsa/internal/provider/credential"
	"terraform.local/community/terraform-provider-vsa/internal/provider/customers"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/inventory"
	"terraform.local/community/terraform-provider-vsa/internal/provider/machines"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// Type is the declaration of one kind of object in VSA.
type Type = vsa.Type

// Catalog is every type, in the order of the check's findings and of an exported file's blocks.
var Catalog = engine.Catalog[vsaapi.Client]{
	&credential.Credential,
	&credential.AccessToken,
	&inventory.Environment,
	&inventory.Tenant,

	&customers.Organization,
	&customers.MachineGroup,
	&customers.Department,
	&customers.Staff,
	&customers.DepartmentManager,
	&machines.AgentPackage,
	&machines.Installer,

	&access.Role,
	&access.RoleType,
	&access.Scope,
	&access.User,
	&access.ScopeMember,

	&machines.CustomField,
	&machines.RemoteControlService,
	&machines.Agent,
	&inventory.View,
	&machines.AgentSettings,
	&machines.AgentCustomField,

	&inventory.Procedure,
	&machines.Schedule,
	&machines.ProcedureRun,
	&inventory.ProcedureHistory,
	&machines.AgentTask,
	&machines.AuditSchedule,

	&inventory.Asset,
	&inventory.AuditSummary,
	&inventory.Application,
	&inventory.Program,
	&inventory.License,
	&inventory.SecurityProduct,
	&inventory.LocalUser,
	&inventory.LocalGroupMember,
	&inventory.BackupStatus,
	&inventory.Disk,
	&inventory.Patch,
	&inventory.PatchStatus,
	&inventory.ServiceDesk,
	&inventory.Ticket,
	&inventory.API,
}
