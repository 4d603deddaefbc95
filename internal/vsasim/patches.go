package vsasim

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

func shortPatchFields(s Switches) bool      { return s.ShortPatchFields }
func documentedPatchFields(s Switches) bool { return !s.ShortPatchFields }

// No history row is recorded, so history reuses the row of a missing patch.
var patchColumns = columns[Patch]{
	intIDField("PatchDataId", func(p *Patch) string { return p.ID }),
	textField("KBArticleId", func(p *Patch) string { return p.KBArticleID }).when(documentedPatchFields),
	textField("KBArticle", func(p *Patch) string { return p.KBArticleID }).when(shortPatchFields),
	textField("KBArticleLink", func(p *Patch) string { return "https://updates.example.com/" + p.KBArticleID }),
	textField("SecurityBulletinId", fixed[Patch]("")),
	textField("UpdateTitle", func(p *Patch) string { return p.Title }).when(documentedPatchFields),
	textField("Description", func(p *Patch) string { return p.Title }).when(shortPatchFields),
	textField("ProductName", func(p *Patch) string { return p.ProductName }).when(documentedPatchFields),
	textField("Product", func(p *Patch) string { return p.ProductName }).when(shortPatchFields),
	intField("UpdateClassification", func(p *Patch) int { return p.Classification }),
	intField("UpdateCategory", fixed[Patch](0)),
	intField("PatchState", fixed[Patch](0)),
	intField("Ignore", fixed[Patch](0)),
	intField("ApprovalStatus", fixed[Patch](0)),
	timeField("LastPublishedDate", func(p *Patch) time.Time { return p.PublishedAt }),
	timeField("InstallDate", func(p *Patch) time.Time { return p.InstalledAt }),
	boolField("IsSuperseded", fixed[Patch](false)),
	attributes[Patch](),
}

func listMissingPatches(c *call, agent *Agent) (reply, error) {
	hideDenied := strings.EqualFold(c.params[len(c.params)-1], "true")
	return listing(c, patchColumns, keep(c.Patches.rows, func(p *Patch) bool {
		return p.AgentID == agent.ID && p.InstalledAt.IsZero() && (!hideDenied || !p.Denied)
	}))
}

func listInstalledPatches(c *call, agent *Agent) (reply, error) {
	return listing(c, patchColumns, keep(c.Patches.rows, func(p *Patch) bool {
		return p.AgentID == agent.ID && !p.InstalledAt.IsZero()
	}))
}

var patchStatusColumns = columns[Agent]{
	patchTimeField("LastPatchScan", func(a *Agent) time.Time { return a.LastPatchScan }),
	patchTimeField("ScanNextRunTime", func(a *Agent) time.Time { return a.NextPatchScan }).is(unattested),
	attributes[Agent](),
}

// patchTimeField has neither zone nor fraction, as is recorded for the patch status.
func patchTimeField(name string, get func(*Agent) time.Time) column[Agent] {
	return column[Agent]{name: name, encode: func(e *encoder, a *Agent) {
		seconds, _, _ := strings.Cut(e.timeText(get(a)), ".")
		e.scalar(kindTime, seconds)
	}}
}

func readPatchStatus(c *call, agent *Agent) (reply, error) {
	return object(c, patchStatusColumns, agent), nil
}

func scanForPatches(c *call, agent *Agent) (reply, error) {
	if c.switches.RunNowErasesSchedule {
		agent.NextPatchScan = time.Time{}
	}
	if agent.checksIn() {
		agent.LastPatchScan = c.now
	}
	c.recordJob(agent, JobPatchScan)
	return noContent(), nil
}

// installPatches passes over an id that the agent does not lack: no refusal of one is recorded.
func installPatches(c *call, agent *Agent) (reply, error) {
	body, err := decode[struct{ PatchIDs []wireInt }](c)
	switch {
	case err != nil:
		return reply{}, err
	case len(body.PatchIDs) == 0:
		return reply{}, badRequest("PatchIds is required.")
	case c.switches.PatchScheduleScans:
		return scanForPatches(c, agent)
	}
	var ids []string
	for _, id := range body.PatchIDs {
		ids = append(ids, strconv.Itoa(int(id)))
	}
	for _, patch := range c.Patches.rows {
		if patch.AgentID == agent.ID && agent.checksIn() && patch.InstalledAt.IsZero() && slices.Contains(ids, patch.ID) {
			patch.InstalledAt = c.now
		}
	}
	c.recordJob(agent, JobPatchInstall, ids...)
	return noContent(), nil
}
