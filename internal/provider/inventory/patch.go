package inventory

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

var patchData = vsa.DataSource[vsaapi.Patch]{
	PluralName: "agent_patches", Subject: "one agent's patch history, or the patches that it lacks", Unkeyed: true,
	Objects: func(api *vsaapi.Client, q engine.Values) rest.Collection[vsaapi.Patch] {
		if q.Text("missing") == "true" {
			return api.MissingPatches(q.ID("agent_id"))
		}
		return api.PatchHistory(q.ID("agent_id"))
	},
	Scope:   engine.RequiredID[vsaapi.Patch]("agent_id", vsa.AgentIDDescription),
	Filters: []engine.Argument[vsaapi.Patch]{{Name: "missing", Description: "List the patches that the agent lacks, denied ones too, in place of its history.", IsBool: true}},
	Columns: engine.Columns[vsaapi.Patch]{
		engine.TextColumn("id", "ID of the patch.", func(p vsaapi.Patch) rest.ID { return p.ID }),
		engine.TextColumn("title", "Its title.", vsaapi.Patch.Title),
		engine.TextColumn("kb_article_id", "Its knowledge base article.", vsaapi.Patch.Article),
		engine.TextColumn("bulletin_id", "Its security bulletin.", func(p vsaapi.Patch) rest.Text { return p.BulletinID }),
		engine.TextColumn("product_name", "The product that it mends.", vsaapi.Patch.ForProduct),
		engine.CountColumn("classification", "VSA's code for the kind of update.", func(p vsaapi.Patch) rest.Int { return p.Classification }),
		engine.TextColumn("classification_name", "That kind in words: `security_critical`, `security_important`, `security_moderate`, `security_low`, `security_unrated`, "+
			"`critical_update`, `rollup`, `service_pack`, `update`, `feature_pack`, `tool`, `unclassified` or `unknown`.", vsaapi.Patch.ClassificationName),
		engine.CountColumn("state", "VSA's code for its state on the agent.", func(p vsaapi.Patch) rest.Int { return p.State }),
		engine.CountColumn("approval_status", "VSA's code for its approval.", func(p vsaapi.Patch) rest.Int { return p.ApprovalStatus }),
		engine.BoolColumn("ignored", "Whether it is ignored on the agent.", func(p vsaapi.Patch) rest.Bool { return p.Ignored }),
		engine.BoolColumn("superseded", "Whether a later patch replaces it.", func(p vsaapi.Patch) rest.Bool { return p.Superseded }),
		engine.TimeColumn("published_at", "When it was last published.", func(p vsaapi.Patch) rest.Text { return p.Published }),
		engine.TimeColumn("installed_at", "When it was installed.", func(p vsaapi.Patch) rest.Text { return p.Installed }),
	},
}

var Patch = vsa.Type{
	DataSource: &patchData,
	Reads: vsa.Reads{
		engine.ReadUnder("missing patch", "agent", (*vsaapi.Client).MissingPatches),
		engine.ReadUnder("patch history", "agent", (*vsaapi.Client).PatchHistory),
	},
}

type patchStatus struct {
	vsaapi.PatchStatus
	missing, missingSecurity int64
}

var PatchStatus = summarized(vsa.Reads{{Name: "patch status", Under: "agent", Target: (*vsaapi.Client).ProbePatchStatus}}, engine.Summary[vsaapi.Client, patchStatus]{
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
	Read: func(ctx context.Context, api *vsaapi.Client, q engine.Values) (status patchStatus, err error) {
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
})
