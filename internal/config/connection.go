package config

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const (
	defaultRequestTimeout = 100 * time.Second
	mostRequests          = 64
)

// StateStore is the token_store that leaves the chain to Terraform's state.
const StateStore = "state"

// Connection is a configured way to one server.
type Connection struct {
	// Server is "" while it is unknown.
	Server    vsahttp.Server
	Method    *Method
	Client    *vsaapi.Client
	Transport *vsahttp.Transport
	// Unverified means that any TLS certificate is accepted.
	Unverified bool
	// AllowLeftoverAccess is the setting of that name.
	AllowLeftoverAccess bool
	// OAuth and Chain are nil unless the method is OAuth and its arguments are known.
	OAuth *vsaauth.OAuth
	Chain *vsaauth.Chain
	// Lock makes the runs that share a token store take turns at a named thing on this server. With no store it returns at once.
	Lock func(ctx context.Context, name string) (unlock func(), err error)
}

// Connect checks the input and builds a connection. It sends nothing, and reads no token.
func Connect(in Input) (*Connection, error) {
	method, err := in.method()
	r := &reader{Input: in}
	if err != nil {
		r.required(URL)
		r.fail(err)
		return nil, r.err()
	}
	connection := &Connection{Method: method, Lock: noLock, AllowLeftoverAccess: r.enabled(AllowLeftoverAccess, false)}
	if reason := in.unknownReason(method); reason != nil {
		connection.Client = vsaapi.New(rest.Options{Tokens: unavailable{reason}})
		return connection, nil
	}

	connection.Server = r.server()
	connection.Lock = in.sharedLock(method, connection.Server)
	connection.Unverified = r.enabled(InsecureSkipVerify, false)
	connection.Transport, err = vsahttp.NewTransport(vsahttp.Options{
		CACertificate:      r.Text(CACertificate),
		InsecureSkipVerify: connection.Unverified,
		Timeout:            r.duration(RequestTimeout, defaultRequestTimeout),
		UserAgent:          "terraform-provider-vsa/" + in.Version,
	})
	r.fail(err)
	options := rest.Options{
		Server:         connection.Server,
		Transport:      connection.Transport,
		MaxConcurrency: r.count(MaxConcurrentRequests, rest.DefaultConcurrency, mostRequests),
		NoBatching:     !r.enabled(BatchReads, true),
		Lock:           connection.Lock,
		Log:            in.Log,
	}
	switch method {
	case WithOAuth:
		connection.OAuth = r.oauth(connection)
		connection.Chain = r.chain(connection.OAuth)
		options.Tokens = connection.Chain
	case WithSession:
		options.Tokens = vsaauth.Session{Access: in.Session.Access, Now: in.Now}
	case WithAccessToken:
		options.Tokens = vsaauth.Static(r.required(AccessToken))
	case WithPersonalToken:
		connection.Client = vsaapi.NewWithPersonalToken(options, r.required(Username), r.required(PersonalAccessToken))
	}
	if connection.Client == nil {
		connection.Client = vsaapi.New(options)
	}
	if err := r.err(); err != nil {
		return nil, err
	}
	return connection, nil
}

// unknownReason says which arguments Terraform will know only at apply, or returns nil.
func (in Input) unknownReason(method *Method) error {
	if method == WithSession && in.Session.Access.Value == "" {
		_, err := vsaauth.Session{}.Token(context.Background())
		return err
	}
	var unknown []string
	for _, s := range Settings {
		if in.Arguments[s].Unknown && (method == WithOAuth || !slices.Contains(WithOAuth.tunes, s)) {
			unknown = append(unknown, s.Name)
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return advice.Errorf("%w: the provider's %s will not be known until apply", vsaauth.ErrNoUsableToken, strings.Join(unknown, ", ")).
		Next("Apply what it comes from first, with -target, then plan again.")
}

// unavailable is the token source of a configuration that is not yet known.
type unavailable struct{ reason error }

func (u unavailable) Token(context.Context) (vsaauth.AccessToken, error) {
	return vsaauth.AccessToken{}, u.reason
}

func (u unavailable) Replace(ctx context.Context, _ string, _ bool) (vsaauth.AccessToken, error) {
	return u.Token(ctx)
}

// server reads url. A session brings its own, and its token goes to no other server.
func (r *reader) server() vsahttp.Server {
	var lent vsahttp.Server
	if r.Session != nil && r.Session.URL != "" {
		var err error
		if lent, err = vsahttp.ParseServer(r.Session.URL); err != nil || !r.given(URL) {
			r.fail(err)
			return lent
		}
	}
	if r.required(URL) == "" {
		return ""
	}
	server, err := vsahttp.ParseServer(r.Text(URL))
	if err != nil {
		r.fail(fmt.Errorf("%s: %w", r.label(URL), err))
	} else if lent != "" && server != lent {
		r.fail(advice.Errorf("url is %s, but the session is for %s", server, lent).Next("Remove url: the session names its server."))
	}
	return server
}

func (r *reader) oauth(connection *Connection) *vsaauth.OAuth {
	return &vsaauth.OAuth{
		Account:              vsaauth.Account{Server: connection.Server, ClientID: r.required(ClientID)},
		ClientSecret:         r.required(ClientSecret),
		RedirectURI:          r.redirectURI(),
		TokenURL:             r.endpoint(TokenURL, connection.Server),
		CodeExchangeURL:      r.endpoint(CodeExchangeURL, connection.Server),
		RefreshTokenLifetime: r.duration(RefreshTokenLifetime, 0),
		Transport:            connection.Transport,
		Now:                  r.Now,
	}
}

// redirectURI is checked but never respelled: VSA compares it with the registered one.
func (r *reader) redirectURI() string {
	text := r.required(RedirectURI)
	if parsed, err := url.Parse(text); text != "" && (err != nil || !strings.Contains(text, "://") || parsed.Scheme == "") {
		r.fail(advice.Errorf("%s is not a whole URL", r.label(RedirectURI)).Next("Write it as it was registered, like https://localhost:1002/."))
	}
	return text
}

func (r *reader) endpoint(s *Setting, server vsahttp.Server) string {
	text := r.Text(s)
	if text == "" || server == "" {
		return ""
	}
	if strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//") {
		text = string(server) + text
	}
	parsed, err := vsahttp.ParseURL(text)
	if err != nil {
		r.fail(fmt.Errorf("%s: %w", r.label(s), err))
		return ""
	}
	// Otherwise "api/v1.0/token" would send the client secret to a host called api.
	if !strings.HasPrefix(strings.ToLower(text), "https://") && "https://"+parsed.Host != string(server) {
		r.fail(advice.Errorf("%s is neither a path nor a whole URL", r.label(s)).Next("Start it with / for a path on the server, or with https://."))
	}
	return parsed.String()
}

func (r *reader) chain(oauth *vsaauth.OAuth) *vsaauth.Chain {
	options := vsaauth.ChainOptions{
		OAuth: oauth, Bootstrap: r.line(RefreshToken), Rescue: tokenstore.Rescue(), Journal: tokenstore.Journal(), Outlook: r.Outlook, Warn: r.Warn,
	}
	options.Default, _ = tokenstore.Default() // Without one there is no login to find in it.
	var err error
	switch address := r.Text(TokenStore); {
	case strings.EqualFold(address, StateStore):
		options.InState, options.Store, options.Workspace = true, tokenstore.WritableJournal(), r.workspace()
	case address == "":
		options.Unnamed, options.Forbid = true, r.runnerGuard()
		if options.Store, err = tokenstore.Default(); err != nil {
			err = cmp.Or(options.Forbid, err)
		}
	default:
		options.Store, err = tokenstore.Open(address)
	}
	r.fail(err)
	return vsaauth.NewChain(options)
}
