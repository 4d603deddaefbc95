// Package check tests a user's server and set-up against what the provider assumes. Only a Rehearsal writes to VSA.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Subject is what is checked.
type Subject struct {
	*config.Connection
	// Renew asks for a rotation even while the access token works.
	Renew bool
	Now   func() time.Time
}

// Run makes every check of reads that the ones before it leave possible. It changes nothing in VSA.
func Run(ctx context.Context, s Subject) Report {
	findings, signedIn := s.SetUp(ctx)
	if signedIn {
		findings = append(findings, s.reads(ctx)...)
	}
	return WithoutWrites(findings, "run `check --writes` to try them on throwaway objects")
}

// WithoutWrites is the report of a check that has only read.
func WithoutWrites(findings []Finding, why string) Report {
	return Report{Checks: append(findings, skipped("writes", "no writes were tested; "+why))}
}

// SetUp checks all that comes before the types: TLS, the token store, the sign-in and the version.
func (s Subject) SetUp(ctx context.Context) (findings []Finding, signedIn bool) {
	tls := s.tls(ctx)
	findings = []Finding{tls, s.store(ctx)}
	if tls.Outcome == Failed {
		return append(findings, skipped("sign-in, version, types", "they need a connection")), false
	}
	signIn, version := s.signIn(ctx)
	if findings = append(findings, signIn); signIn.Outcome == Failed {
		return append(findings, skipped("version, types", "they need a sign-in")), false
	}
	return append(findings, version), true
}

func (s Subject) reads(ctx context.Context) (findings []Finding) {
	probes := provider.Catalog.Probe(ctx, s.Client)
	for _, probe := range probes {
		findings = append(findings, judge(probe))
	}
	return append(findings, s.downloadLink(ctx, probes))
}

// Reach tests the way to the server and its certificate. It sends no credential, so any reply will do.
func Reach(ctx context.Context, connection *config.Connection) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, connection.Server.API("/echo"), nil)
	if err != nil {
		return err
	}
	_, err = connection.Transport.Send(request)
	return err
}

func (s Subject) tls(ctx context.Context) Finding {
	const name = "TLS"
	switch err := Reach(ctx, s.Connection); {
	case err != nil:
		return troubled(name, Failed, err)
	case s.Unverified:
		return troubled(name, Noted, advice.Errorf("the certificate of %s is not verified, so whoever is on the network path can read the credentials", s.Server).
			Next("Set ca_certificate in place of insecure_skip_verify."))
	}
	return passed(name, "the certificate of %s is trusted", s.Server)
}

func (s Subject) store(ctx context.Context) Finding {
	const name = "token store"
	if s.Chain == nil {
		return skipped(name, "none is needed with "+s.Method.Name)
	}
	if err := s.Chain.Forbidden(); err != nil {
		finding := troubled(name, Failed, err)
		finding.Cause = "ci_runner_without_store"
		return finding
	}
	place, err := s.Chain.Location(vsaauth.Key{Account: s.Chain.Account()}), s.Chain.ProveStore(ctx)
	switch {
	case s.Chain.InState() && err != nil:
		return troubled(name, Noted, fmt.Errorf("only Terraform's state will hold the token, with no local journal: %w", err))
	case s.Chain.InState():
		return passed(name, "Terraform's state, with a journal in %s", place)
	case err != nil:
		return troubled(name, Failed, err)
	}
	return passed(name, "%s can be locked and written", place)
}

// signIn proves the token, and reads the server's version. The route that gives that may need no sign-in, so it proves nothing.
func (s Subject) signIn(ctx context.Context) (signIn, version Finding) {
	const name = "sign-in"
	before, err := s.token(ctx)
	if err != nil {
		return troubled(name, Failed, err), version
	}
	if _, err := s.Client.SignedInUser(ctx); !admitted(err) {
		// A gateway may block one route and pass the rest.
		if _, other := s.Client.OwnTenant().List(ctx); !admitted(other) {
			return troubled(name, Failed, err), version
		}
	}
	signIn = passed(name, "with %s", s.Method.Name)
	if s.Chain != nil {
		if record, err := s.Chain.Current(ctx); err == nil {
			signIn.Detail += fmt.Sprintf(": %s, %d days left", record, record.DaysLeft(s.Now()))
			if record.Generation > before.Generation {
				signIn.Detail += "; renewed just now, and saved in the token store"
			} else if !s.Chain.InState() {
				signIn.Detail += "; the stored access token was used, so add --renew to try the client secret and a renewal"
			}
		}
	}
	return signIn, judgeVersion(s.Client.Environment(ctx))
}

// token gets an access token as the provider would, and returns the chain's record as it was before.
func (s Subject) token(ctx context.Context) (before vsaauth.Record, err error) {
	if s.Chain != nil {
		// Token would wait for a vsa_credential to restore a missing chain, and none is running.
		before, err = s.Chain.Current(ctx)
	}
	if errors.Is(err, vsaauth.ErrNoChain) {
		// The next step would be a login, which is in vain without the token routes.
		err = cmp.Or(s.OAuth.ProbeRoutes(ctx), err)
	}
	if err == nil && s.Renew {
		_, err = s.Chain.Rotate(ctx, nil)
	}
	if err == nil {
		_, err = s.Client.Tokens().Token(ctx)
	}
	if s.Chain != nil && s.Chain.InState() && (errors.Is(err, vsaauth.ErrNoChain) || errors.Is(err, vsaauth.ErrNoUsableToken)) {
		err = advice.Errorf(`%w on this machine, and with token_store = "state" only vsa_credential may fetch one`, vsaauth.ErrNoUsableToken).
			Next(vsaauth.RotateFirst + " Or unset VSA_TOKEN_STORE and use a login of your own, from `terraform-provider-vsa login`. " +
				"Or unset VSA_CLIENT_ID and set VSA_ACCESS_TOKEN to that resource's access_token.")
	}
	return before, err
}

// admitted reports whether a request got past VSA's sign-in, whatever came of it then.
func admitted(err error) bool {
	answer, byVSA := errors.AsType[*rest.Error](err)
	return err == nil || errors.Is(err, rest.ErrShape) || byVSA && answer.Status != http.StatusUnauthorized
}

var majorVersion = regexp.MustCompile(`^[Rr]?([0-9]+)`)

func judgeVersion(environment vsaapi.Environment, err error) Finding {
	const name, supported = "version", 9
	stated := vsahttp.Quote(string(environment.SystemVersion))
	match := majorVersion.FindStringSubmatch(string(environment.SystemVersion))
	switch {
	case err != nil:
		return skipped(name, "the environment cannot be read")
	case match == nil:
		return Finding{Name: name, Outcome: Noted, Detail: "the server states no version number, but " + stated}
	case match[1] != strconv.Itoa(supported):
		finding := troubled(name, Failed, advice.Errorf("the server's version is %s, and the provider is for VSA %d", stated, supported).
			Next("Check that url names a VSA 9 server (VSA 10 has another API)."))
		finding.Cause = "not_vsa_9"
		return finding
	}
	return passed(name, "VSA %s, patch level %s", stated, vsahttp.Quote(string(environment.PatchLevel)))
}
