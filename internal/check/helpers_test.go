package check

import (
	"context"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/check/experiments"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const spareAgent = "dc01.servers.root.harborlight"

// site is a simulator, and a user who signs in to it with an access token and waits for nothing.
type site struct {
	t       *testing.T
	sim     *vsasim.Server
	subject Subject
	began   snapshot
}

func newSite(t *testing.T, options vsasim.Options) *site {
	t.Helper()
	sim, err := vsasim.Start(options)
	authtest.Must(t, err)
	t.Cleanup(sim.Close)
	env := map[string]string{"VSA_URL": sim.URL(), "VSA_CA_CERTIFICATE": sim.CACertificate(), "VSA_ACCESS_TOKEN": sim.IssueAccessToken()}
	connection, err := config.Connect(config.Input{Getenv: func(name string) string { return env[name] }, Now: sim.Now})
	authtest.Must(t, err)
	s := &site{t: t, sim: sim, subject: Subject{Connection: connection, Now: sim.Now}}
	s.pause(time.Millisecond)
	s.began = s.snapshot()
	return s
}

func (s *site) pause(pause time.Duration) {
	c := s.subject.Connection
	c.Client = vsaapi.New(rest.Options{Server: c.Server, Transport: c.Transport, Tokens: c.Client.Tokens(), Pause: pause})
}

// rehearse runs as the command does once the user has agreed. A failure to prepare gives an empty report.
func (s *site) rehearse(ctx context.Context, spare *experiments.SpareLogins) Report {
	rehearsal, err := Prepare(ctx, s.subject, spareAgent, "")
	if err != nil {
		return Report{}
	}
	return rehearsal.Perform(ctx, spare)
}

// rehearseUntilTidy is a next run that is interrupted once it has removed what the last one left.
func (s *site) rehearseUntilTidy() Report {
	ctx, interrupt := context.WithCancel(s.t.Context())
	defer interrupt()
	// With no agent named, only a marker can lead it to one.
	rehearsal, err := Prepare(ctx, s.subject, "", "")
	authtest.Must(s.t, err)
	rehearsal.Progress = func(phase string) {
		if strings.HasPrefix(phase, "Trying") {
			interrupt()
		}
	}
	return rehearsal.Perform(ctx, nil)
}

func (s *site) spareLogins() *experiments.SpareLogins {
	client := &vsaauth.OAuth{
		Account:      vsaauth.Account{Server: s.subject.Server, ClientID: vsasim.ClientID},
		ClientSecret: vsasim.ClientSecret, RedirectURI: vsasim.RedirectURI, Transport: s.subject.Transport, Now: s.sim.Now,
	}
	if s.sim.Switches().TokenRoutesMoved {
		client.TokenURL = s.subject.Server.API("/simulator/oauth/token")
		client.CodeExchangeURL = client.TokenURL
	}
	spare, err := experiments.SignInTwice(s.t.Context(), client, func(state string) (code, address string, err error) {
		address, err = s.sim.Consent(client.ConsentURL(state))
		authtest.Must(s.t, err)
		landing, err := url.Parse(address)
		return landing.Query().Get("code"), address, err
	})
	authtest.Must(s.t, err)
	return spare
}

// snapshot is every row that the simulator holds, by table.
type snapshot map[string][]any

func (s *site) snapshot() snapshot {
	tables := snapshot{}
	for field, table := range reflect.ValueOf(s.sim.Console).Elem().Fields() {
		if table.CanInterface() {
			for _, row := range table.MethodByName("All").Call(nil)[0].Seq2() {
				tables[field.Name] = append(tables[field.Name], row.Interface())
			}
		}
	}
	return tables
}

// lacking returns the rows that other has and the snapshot has not.
func (rows snapshot) lacking(other snapshot) (extra []any) {
	for table := range other {
		for _, row := range other[table] {
			if !slices.ContainsFunc(rows[table], func(mine any) bool { return reflect.DeepEqual(mine, row) }) {
				extra = append(extra, row)
			}
		}
	}
	return extra
}

func (s *site) assertAsItBegan() {
	s.t.Helper()
	now := s.snapshot()
	if added, lost := s.began.lacking(now), now.lacking(s.began); len(added)+len(lost) > 0 {
		s.t.Errorf("the server has changed.\nIt now has: %+v\nIt no longer has: %+v", added, lost)
	}
}

func finding(t *testing.T, findings []Finding, name string) Finding {
	t.Helper()
	i := slices.IndexFunc(findings, func(f Finding) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("there is no finding for %s", name)
	}
	return findings[i]
}
