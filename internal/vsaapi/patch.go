package vsaapi

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Patch is an operating system update.
type Patch struct {
	ID             rest.ID   `json:"PatchDataId"`
	BulletinID     rest.Text `json:"SecurityBulletinId"`
	Classification rest.Int  `json:"UpdateClassification"`
	State          rest.Int  `json:"PatchState"`
	ApprovalStatus rest.Int  `json:"ApprovalStatus"`
	Ignored        rest.Bool `json:"Ignore"`
	Superseded     rest.Bool `json:"IsSuperseded"`
	Published      rest.Text `json:"LastPublishedDate"`
	Installed      rest.Text `json:"InstallDate"`

	// The help and a shipped connector have different names for these three. The methods read either.
	UpdateTitle rest.Text `json:"UpdateTitle"`
	Description rest.Text `json:"Description"`
	KBArticleID rest.Text `json:"KBArticleId"`
	KBArticle   rest.Text `json:"KBArticle"`
	ProductName rest.Text `json:"ProductName"`
	Product     rest.Text `json:"Product"`
}

// Title is the patch's title.
func (p Patch) Title() rest.Text { return cmp.Or(p.UpdateTitle, p.Description) }

// Article is the patch's knowledge base article.
func (p Patch) Article() rest.Text { return cmp.Or(p.KBArticleID, p.KBArticle) }

// ForProduct is the product that the patch mends.
func (p Patch) ForProduct() rest.Text { return cmp.Or(p.ProductName, p.Product) }

var classificationNames = map[rest.Int]string{
	100: "security_critical", 101: "security_important", 102: "security_moderate", 103: "security_low", 104: "security_unrated",
	110: "critical_update", 120: "rollup", 200: "service_pack", 210: "update", 220: "feature_pack", 230: "tool", 900: "unclassified",
}

// ClassificationName is the kind of update in words.
func (p Patch) ClassificationName() string {
	return cmp.Or(classificationNames[p.Classification], "unknown")
}

// IsSecurity reports whether it is a security update of any rating.
func (p Patch) IsSecurity() bool { return strings.HasPrefix(p.ClassificationName(), "security_") }

// PatchName is the form of a name that InstallPatches takes.
var PatchName = regexp.MustCompile(`^(?i:KB)?[0-9]+$`)

// isNamed takes an article like KB5030219, or digits alone as the patch's id.
func (p Patch) isNamed(name string) bool {
	number, isArticle := strings.CutPrefix(strings.ToUpper(name), "KB")
	if isArticle {
		return strings.TrimPrefix(strings.ToUpper(string(p.Article())), "KB") == number
	}
	return string(p.ID) == name
}

// MissingPatches is the patches that an agent lacks, denied ones too.
func (c *Client) MissingPatches(agent rest.ID) rest.Collection[Patch] {
	return rest.NewCollection(rest.Routes[Patch]{Client: c.Client, Noun: "patch", ListRoute: rest.Route("/assetmgmt/patch/{}/machineupdate/false", agent)})
}

// PatchHistory is the patches in an agent's history. Whether missing ones are among them is not documented.
func (c *Client) PatchHistory(agent rest.ID) rest.Collection[Patch] {
	return c.MissingPatches(agent).Under(rest.Route("/assetmgmt/patch/{}/history", agent))
}

// PatchStatus is when an agent is scanned.
type PatchStatus struct {
	LastScan rest.Text `json:"LastPatchScan"`
	NextScan rest.Text `json:"ScanNextRunTime"`
}

const patchStatusRoute = "/assetmgmt/patch/{}/status"

// PatchStatus reads an agent's patch status.
func (c *Client) PatchStatus(ctx context.Context, agent rest.ID) (PatchStatus, error) {
	return rest.GetOne[PatchStatus](ctx, c.Client, rest.Route(patchStatusRoute, agent))
}

// ScanForPatches starts one scan, which may erase the agent's recurring scan.
func (c *Client) ScanForPatches(ctx context.Context, agent rest.ID) error {
	return c.sendOnce(ctx, http.MethodPut, rest.Route("/assetmgmt/patch/{}/scannow", agent), nil)
}

// InstallPatches starts the install of those named patches that the agent lacks. It sends nothing if the agent has
// them all, or if any of them cannot be installed.
func (c *Client) InstallPatches(ctx context.Context, agent rest.ID, names []string) error {
	missing, err := c.MissingPatches(agent).List(ctx)
	if err != nil {
		return err
	}
	var ids []json.Number
	var notMissing []string
	for _, name := range names {
		wanted := slices.DeleteFunc(slices.Clone(missing), func(p Patch) bool { return !p.isNamed(name) })
		if len(wanted) == 0 {
			notMissing = append(notMissing, name)
		}
		for _, p := range wanted {
			if p.Ignored {
				return advice.Errorf("patch %s is marked as ignored on this agent, so VSA would not install it", name).Next("Clear that mark in the console, or leave the patch out.")
			}
			ids = append(ids, json.Number(p.ID))
		}
	}
	if err := c.requireInstalled(ctx, agent, notMissing); err != nil || len(ids) == 0 {
		return err
	}
	slices.Sort(ids)
	return c.sendOnce(ctx, http.MethodPut, rest.Route("/assetmgmt/patch/{}/schedule", agent), struct {
		ServerTimeZone, SkipIfOffLine, PowerUpIfOffLine bool
		PatchIDs                                        []json.Number `json:"PatchIds"`
	}{ServerTimeZone: true, PatchIDs: slices.Compact(ids)})
}

func (c *Client) requireInstalled(ctx context.Context, agent rest.ID, names []string) error {
	if len(names) == 0 {
		return nil
	}
	history, err := c.PatchHistory(agent).List(ctx)
	unknown := slices.DeleteFunc(names, func(name string) bool {
		return slices.ContainsFunc(history, func(p Patch) bool { return p.isNamed(name) })
	})
	if err != nil || len(unknown) == 0 {
		return err
	}
	return advice.Errorf("VSA lists %s as neither missing nor installed on this agent, so no patch was sent", strings.Join(unknown, ", ")).
		Next("Scan the agent first, and choose from the vsa_agent_patches data source with missing = true.")
}
