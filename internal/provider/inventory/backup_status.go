package inventory

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type backupStatus = vsaapi.BackupStatus

var BackupStatus = summarized(vsa.Reads{{Name: "backup status", Target: (*vsaapi.Client).ProbeBackups, Optional: true}}, engine.Summary[vsaapi.Client, []backupStatus]{
	Name: "backup_statuses", Verb: "read the backup statuses",
	Description: "Lists what Kaseya Cloud Backup says of each agent's backup.\n\n" +
		"It takes three requests, however many agents there are. It fails on a server without that module, and knows nothing of other backup products.",
	Columns: engine.Columns[[]backupStatus]{
		engine.RowsColumn("backup_statuses", "What was found, sorted by agent.", engine.Columns[backupStatus]{
			engine.TextColumn("agent_id", vsa.AgentIDDescription, func(s backupStatus) rest.ID { return s.AgentID }),
			engine.TextColumn("kind", "One of `server`, `workstation` and `virtual_machine`.", func(s backupStatus) string { return s.Kind }),
			engine.TextColumn("status", "VSA's word. Only `Ok` and `NotScheduled` are known, so take any other for a fault.", func(s backupStatus) string { return s.Status }),
		}, func(all []backupStatus) []backupStatus { return all }),
	},
	Read: func(ctx context.Context, api *vsaapi.Client, _ engine.Values) ([]backupStatus, error) {
		return api.BackupStatuses(ctx)
	},
})
