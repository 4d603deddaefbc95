package vsaapi

import (
	"context"
	"errors"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Scope is what its users may see. VSA neither lists nor removes its members.
type Scope struct {
	ID   rest.ID               `json:"ScopeId,omitzero"`
	Name rest.Field[rest.Text] `json:"ScopeName,omitzero"`
}

// Scopes is every scope.
func (c *Client) Scopes() rest.Collection[Scope] {
	return rest.NewCollection(rest.Routes[Scope]{
		Client: c.Client, Noun: "scope", ListRoute: "/system/scopes", ItemRoute: "/system/scopes/{}", NameField: "ScopeName",
		KeyOf:  func(s Scope) string { return string(s.ID) },
		NameOf: func(s Scope) rest.Text { return s.Name.Value },
	})
}

// ScopesNamedWith matches the scopes whose names have a part, which is in lower-case ASCII.
func ScopesNamedWith(part string) rest.Where[Scope] {
	return rest.NameHolds("ScopeName", part, func(s Scope) rest.Text { return s.Name.Value })
}

// HandoverMark follows a scope's name in that of the scope where its users wait while it is made anew.
const HandoverMark = "-terraform-handover"

// HandoverEnds returns the names of a handover's new scope and its old. They differ in the NEW-terraform-handover-from-OLD of release 0.2.0.
func HandoverEnds(name string) (to, from string) {
	to, after, _ := strings.Cut(name, HandoverMark)
	if after == "" {
		return to, to
	}
	if from, is := strings.CutPrefix(after, "-from-"); is {
		return to, from
	}
	return "", "" // Somebody's own scope.
}

// CreateScope makes an empty scope and returns its id.
func (c *Client) CreateScope(ctx context.Context, s Scope) (string, error) {
	return c.Scopes().CreateNamed(ctx, rest.Post(c.Scopes().ListRoute(), s), s)
}

// MemberKind is what can be added to a scope.
type MemberKind string

// The kinds of member.
const (
	OrganizationMember MemberKind = "orgs"
	MachineGroupMember MemberKind = "machinegroups"
	UserMember         MemberKind = "users"
)

// AddToScope adds one member to a scope.
func (c *Client) AddToScope(ctx context.Context, scope string, kind MemberKind, member string) error {
	add := func() error {
		return mayBeBlocked(c.Put(ctx, rest.Route("/system/scopes/{}/{}/{}", scope, string(kind), member), nil))
	}
	if kind != UserMember {
		return add()
	}
	err := c.Users().AddContended(ctx, member, add, func(u User) bool {
		return !u.ScopeIDs.Present || slices.Contains(u.ScopeIDs.Value, rest.ID(scope))
	})
	if errors.Is(err, rest.ErrIgnored) {
		return rest.WithNextStep(err, "Give the user the scope in the console, under System > User Security > Scopes, and apply again.")
	}
	return err
}

// ScopeMember is an organization, a machine group or a user.
type ScopeMember struct {
	Kind MemberKind
	ID   rest.ID
}

// AddAllToScope adds members several at a time, and returns each one's error. It tries
// them all whatever fails, so that the order of the replies does not decide which are added.
func (c *Client) AddAllToScope(ctx context.Context, scope string, members []ScopeMember) []error {
	failures := make([]error, len(members))
	var all errgroup.Group
	all.SetLimit(c.Concurrency())
	for i, member := range members {
		all.Go(func() error {
			failures[i] = c.AddToScope(ctx, scope, member.Kind, string(member.ID))
			return nil
		})
	}
	_ = all.Wait() // The failures are in the slice.
	return failures
}

// mayBeBlocked explains a connection that broke on every try, on a route that hardened servers may block.
func mayBeBlocked(err error) error {
	if broken, ok := errors.AsType[*vsahttp.ConnectionError](err); ok && broken.Sent && !broken.Timeout && !broken.Lasting {
		return rest.WithNextStep(err, "VSA builds hardened since 2021 refuse some membership and agent settings routes this way. "+
			"If other requests work, make this change in the console.")
	}
	return err
}
