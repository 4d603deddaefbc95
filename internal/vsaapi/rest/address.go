package rest

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// RiskyInPath holds the characters that ASP.NET by default refuses in a path, even when they are escaped.
const RiskyInPath = "<>*%&:?"

// URL returns the address of a path on the server, outside the API.
func (c *Client) URL(path string) string { return string(c.options.Server) + path }

// Peek downloads the first bytes of a file that needs no sign-in.
func (c *Client) Peek(ctx context.Context, address string, length int64) (start vsahttp.Reply, redirected bool, err error) {
	return c.options.Transport.Peek(ctx, address, length)
}

// NeededCertificates returns the part of CACertificate that verifying the server takes.
func (c *Client) NeededCertificates(ctx context.Context) (string, error) {
	return c.options.Transport.NeededCertificates(ctx, c.options.Server)
}

// CACertificate returns the PEM text that the client trusts beside the system's roots, or "".
func (c *Client) CACertificate() string { return c.options.Transport.CACertificate() }
