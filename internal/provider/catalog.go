package provider

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// Type is the declaration of one kind of object in VSA.
type Type = engine.Type[vsaapi.Client]

type (
	reads         = []engine.Read[vsaapi.Client]
	rowsOf[T any] = engine.Rows[vsaapi.Client, T]
	rehearsalCase = rehearsal.Case[vsaapi.Client]
	references    = map[string]string
)

// Catalog is every type, in the order of the check's findings and of an exported file's blocks.
var Catalog = engine.Catalog[vsaapi.Client]{
	&credentialType,
	&accessTokenType,
	&environmentType,
	&tenantType,

	&organizationType,
	&machineGroupType,
	&departmentType,
	&staffType,
	&departmentManagerType,
	&agentPackageType,
	&installerType,

	&roleType,
	&roleTypeType,
	&scopeType,
	&userType,
	&scopeMemberType,

	&customFieldType,
	&remoteControlServiceType,
	&agentType,
	&viewType,
	&agentSettingsType,
	&agentCustomFieldType,

	&procedureType,
	&scheduleType,
	&procedureRunType,
	&procedureHistoryType,
	&agentTaskType,
	&auditScheduleType,

	&assetType,
	&auditSummaryType,
	&applicationType,
	&diskType,
	&patchType,
	&patchStatusType,
	&serviceDeskType,
	&ticketType,
	&apiType,
}
