package vsaapi

import (
	"context"
	"net/http"
	"strconv"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// RemoteControlService is a port that technicians may open on an asset.
type RemoteControlService struct {
	// ID is opaque, unlike every other id.
	ID        rest.Text             `json:"ServiceId,omitzero"`
	Name      rest.Field[rest.Text] `json:"ServiceName,omitzero"`
	Port      rest.Field[rest.Int]  `json:"Port,omitzero"`
	ClientApp rest.Field[rest.Text] `json:"ClientApp,omitzero"`
	Path      rest.Field[rest.Text] `json:"Path,omitzero"`
}

// RemoteControlServices is every remote-control service.
func (c *Client) RemoteControlServices() rest.Collection[RemoteControlService] {
	return rest.NewCollection(rest.Routes[RemoteControlService]{
		Client: c.Client, Noun: "remote-control service", ListRoute: "/assetmgmt/assets/getrcservices",
		KeyOf:  func(s RemoteControlService) string { return string(s.ID) },
		NameOf: func(s RemoteControlService) rest.Text { return s.Name.Value },
	})
}

// body holds all four fields: VSA answers 500 to an update with fewer.
func (s RemoteControlService) body() RemoteControlService {
	return RemoteControlService{Name: rest.Set(s.Name.Value), Port: rest.Set(s.Port.Value), ClientApp: rest.Set(s.ClientApp.Value), Path: rest.Set(s.Path.Value)}
}

// CreateRemoteControlService makes a service and returns its id.
func (c *Client) CreateRemoteControlService(ctx context.Context, s RemoteControlService) (string, error) {
	return c.RemoteControlServices().CreateNamed(ctx, rest.Post("/assetmgmt/assets/rcservice", s.body()), s,
		func(s RemoteControlService) rest.Text { return s.ClientApp.Value })
}

// UpdateRemoteControlService changes a service; with force, even one that is in use.
func (c *Client) UpdateRemoteControlService(ctx context.Context, id string, force bool, change rest.Change[RemoteControlService]) error {
	return c.RemoteControlServices().Edit(ctx, id, change, func(d rest.Draft[RemoteControlService]) error {
		target := rest.Route("/assetmgmt/assets/updatercservice?serviceid={}&force={}", id, strconv.FormatBool(force))
		_, err := c.Write(ctx, rest.Request{Method: http.MethodPut, Route: target, Body: d.After.body(), Resend: rest.AfterReading})
		return mayBeInUse(err, force)
	})
}

// DeleteRemoteControlService removes a service; with force, even one that is in use.
func (c *Client) DeleteRemoteControlService(ctx context.Context, id string, force bool) error {
	target := rest.Route("/assetmgmt/assets/deletercservice?serviceId={}&force={}", id, strconv.FormatBool(force))
	return mayBeInUse(c.RemoteControlServices().DeleteWith(ctx, id, rest.Delete(target)), force)
}

func mayBeInUse(err error, forced bool) error {
	if rest.Refused(err) && !forced {
		return rest.WithNextStep(err, "If the service is assigned to assets, set force = true and apply that first.")
	}
	return err
}
