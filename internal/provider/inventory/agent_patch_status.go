package inventory

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type patchStatus struct {
	vsaapi.PatchStatus
	missing, missingSecurity int64
}

var patchStatusData = engine.Summary[vsaapi.Client, patchStatus]{
	Name: "agent_patch_status", Verb: "read the patch status",
	Description: "When one agent was last scanned for patches, and how many it lacks. `vsa_agent_patches` lists them. Patch Management covers Windows only.\n\n" +
		"The counts are those of the last scan, so they are 0 for an agent that was never scanned: check `last_scan_at` too. " +
		"VSA does not show how a scan recurs or whether an install is pending, and its API cannot cancel a scan.",
	Arguments: engine.RequiredID[patchStatus]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[patchStatus]{
		engine.TimeColumn("last_scan_at", "When it was last scanned, or null if never.", func(s patchStatus) rest.Text { return s.LastScan }),
		engine.TimeColumn("next_scan_at", "When it is next scanned, where VSA shows that.", func(s patchStatus) rest.Text { return s.NextScan }),
		engine.CountColumn("missing_count", "How many patches it lacks, denied and ignored ones too.", func(s patchStatus) int64 { return s.missing }),
		engine.CountColumn("missing_security_count", "How many of those are security updates.", func(s patchStatus) int64 { return s.missingSecurity }),
	},
	Read: func(ctx context.Context, api *vsaapi.Client, q engine.Query) (status patchStatus, err error) {
		if status.PatchStatus, err = api.PatchStatus(ctx, q.ID("agent_id")); err != nil {
			return status, err
		}
		missing, err := api.MissingPatches(q.ID("agent_id")).List(ctx)
		for _, patch := range missing {
			if status.missing++; patch.IsSecurity() {
				status.missingSecurity++
			}
		}
		return status, err
	},
}

var PatchStatus = vsa.Type{
	Framework: engine.Framework{DataSource: patchStatusData.New},
	Reads:     vsa.Reads{{Name: "patch status", Under: "agent", Target: (*vsaapi.Client).ProbePatchStatus}},
}
