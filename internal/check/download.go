package check

import (
	"cmp"
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// downloadLink tests that a package's id is also the number in its link. The link needs no sign-in, so it is never shown.
func (s Subject) downloadLink(ctx context.Context, probes []rest.Probe) Finding {
	const name = "download link"
	i := slices.IndexFunc(probes, func(p rest.Probe) bool { return p.Name == s.Client.AgentPackages().Noun() && len(p.Samples) > 0 })
	if i < 0 {
		return skipped(name, "no agent package could be read")
	}
	var finding Finding
	// One package may be broken, as one whose machine group has gone.
	for _, id := range probes[i].Samples {
		probe, err := s.Client.ProbeDownload(ctx, rest.ID(id))
		if probe.Installer {
			return passed(name, "a package's link gives an installer")
		}
		if finding = troubled(name, Failed, cmp.Or(err, noInstaller(probe.Status))); err == nil {
			finding.Cause, finding.Status = "no_installer", probe.Status
		}
	}
	return finding
}

func noInstaller(status int) error {
	return advice.Errorf("the link made from a package's id answered with status %d and no installer", status).
		Next("If you use vsa_agent_installer, set its download_url to the link under Agent > Packages > Manage Packages, whose number may not be the package's id.")
}
