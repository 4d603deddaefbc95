package experiments

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func (l *Lab) throwawayPackage(ctx context.Context) (rest.ID, error) {
	return l.macPackage.get(func() (rest.ID, error) {
		group, err := l.throwawayGroup(ctx)
		if err != nil {
			return "", err
		}
		id, err := l.Client.CreateAgentPackage(ctx, vsaapi.AgentPackage{
			Name: text(l.Run.With("lab")), MachineGroupID: rest.Set(group.ID), AgentType: text("mac"), CommandLineSwitches: text("/e"),
		})
		return rest.ID(id), err
	})
}

// download fails on a status that says nothing about the link.
func (l *Lab) download(ctx context.Context, id rest.ID) (vsaapi.DownloadProbe, error) {
	probe, err := l.Client.ProbeDownload(ctx, id)
	if err == nil && (probe.Status >= http.StatusInternalServerError || probe.Status == http.StatusTooManyRequests) {
		err = fmt.Errorf("the download link answered with status %d", probe.Status)
	}
	return probe, err
}

func (l *Lab) downloadPackage(ctx context.Context) (vsaapi.DownloadProbe, error) {
	id, err := l.throwawayPackage(ctx)
	if err != nil {
		return vsaapi.DownloadProbe{}, err
	}
	return l.download(ctx, id)
}

func (l *Lab) downloadRedirects(ctx context.Context) (bool, error) {
	probe, err := l.downloadPackage(ctx)
	return probe.Redirected, err
}

func (l *Lab) linkIDDiffers(ctx context.Context) (bool, error) {
	probe, err := l.downloadPackage(ctx)
	return !probe.Installer, err
}

func (l *Lab) unknownLinkGivesPage(ctx context.Context) (bool, error) {
	probe, err := l.download(ctx, vsaapi.UnusedID)
	return probe.Status == http.StatusOK && !probe.Installer, err
}

// macZipHoldsPkg goes by the names of the first files in the zip, each of which stands uncompressed before its content.
func (l *Lab) macZipHoldsPkg(ctx context.Context) (bool, error) {
	id, err := l.throwawayPackage(ctx)
	if err != nil {
		return false, err
	}
	const firstBytes = 1 << 20
	start, _, err := l.Client.Peek(ctx, l.Client.DownloadURL(id), firstBytes)
	holds := func(name string) bool { return bytes.Contains(start.Body, []byte("Agent/"+name)) }
	if !holds("agentsetup.pkg") && !holds("KcsSetup.app") {
		err = cmp.Or(err, error(unanswerable("the download begins with neither installer")))
	}
	return !holds("KcsSetup.app"), err
}
