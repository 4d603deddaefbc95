package vsaapi

import (
	"context"
	"errors"
	"net/http"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// UnusedID fits every kind of id, and is far beyond those that VSA counts out.
const UnusedID rest.ID = "2147483646"

// ProbeUserDelete tests whether users can be deleted, by deleting one that does not exist.
// A hardened server may let an account be created that it then refuses to delete.
func (c *Client) ProbeUserDelete(ctx context.Context) error {
	if _, err := c.Users().Get(ctx, string(UnusedID)); err == nil {
		return advice.Errorf("deleting cannot be tested, as a user has the id %s", UnusedID).Next("Try vsa_user by hand, on an account made for the purpose.")
	} else if !errors.Is(err, rest.ErrNotFound) {
		return err
	}
	_, err := c.Write(ctx, userDelete(string(UnusedID)))
	if errors.Is(err, rest.ErrBlocked) {
		// One reset may be the network's.
		_, err = c.Write(ctx, userDelete(string(UnusedID)))
	}
	if rest.Refused(err) || rest.HasStatus(err, http.StatusNotFound) {
		return nil // The request got through.
	}
	return err
}
