package vsaapi

import (
	"bytes"
	"context"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// DownloadURL is a package's link, which needs no sign-in. That its number is the package's id is an inference.
func (c *Client) DownloadURL(packageID rest.ID) string {
	return c.URL(rest.Route("/mkDefault.asp?id={}", packageID))
}

// DownloadProbe is what the start of a package's download shows.
type DownloadProbe struct {
	// Status is the HTTP status after any redirects.
	Status     int
	Redirected bool
	// Installer is set if the file begins as a Windows program, a shell script or a zip does.
	Installer bool
}

// ProbeDownload tests a package's link by reading its first bytes.
func (c *Client) ProbeDownload(ctx context.Context, packageID rest.ID) (DownloadProbe, error) {
	signatures := [][]byte{[]byte("MZ"), []byte("#!"), []byte("PK")}
	start, redirected, err := c.Peek(ctx, c.DownloadURL(packageID), 2)
	isInstaller := slices.ContainsFunc(signatures, func(signature []byte) bool { return bytes.Equal(start.Body, signature) })
	return DownloadProbe{Status: start.Status, Redirected: redirected, Installer: start.Status == http.StatusOK && isInstaller}, err
}
