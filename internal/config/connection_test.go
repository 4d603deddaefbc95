package config_test

import (
	"errors"
	"maps"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

type (
	variables map[string]string
	arguments = map[*config.Setting]config.Argument
)

var (
	unknown  = config.Argument{Unknown: true}
	personal = variables{"VSA_USERNAME": vsasim.Username, "VSA_PERSONAL_ACCESS_TOKEN": vsasim.PersonalAccessToken}
	oauth    = variables{"VSA_CLIENT_ID": vsasim.ClientID, "VSA_CLIENT_SECRET": vsasim.ClientSecret, "VSA_REDIRECT_URI": vsasim.RedirectURI}
	// nowhere is for connections that send nothing.
	nowhere = variables{"VSA_URL": "vsa.invalid"}
)

func at(sim *vsasim.Server) variables {
	return variables{"VSA_URL": sim.URL(), "VSA_CA_CERTIFICATE": sim.CACertificate()}
}

// input sees only the given variables, later sets over earlier ones, and has a home folder of its own.
func input(t *testing.T, given arguments, sets ...variables) config.Input {
	t.Helper()
	home := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(name, home)
	}
	return inputFrom(given, sets...)
}

func inputFrom(given arguments, sets ...variables) config.Input {
	environment := variables{}
	for _, set := range sets {
		maps.Copy(environment, set)
	}
	return config.Input{Arguments: given, Getenv: func(name string) string { return environment[name] }, Now: time.Now, Version: "1.2.3"}
}

func connect(t *testing.T, in config.Input) *config.Connection {
	t.Helper()
	connection, err := config.Connect(in)
	authtest.Must(t, err)
	return connection
}

func read(t *testing.T, in config.Input) error {
	t.Helper()
	_, err := connect(t, in).Client.Environment(t.Context())
	return err
}

func TestPastedValuesSignIn(t *testing.T) {
	sim := authtest.Simulator(t)
	for name, credentials := range map[string][]variables{
		"OAuth":          {oauth, {"VSA_REFRESH_TOKEN": sim.IssueRefreshToken()}},
		"personal token": {personal},
		"access token":   {{"VSA_ACCESS_TOKEN": sim.IssueAccessToken()}},
	} {
		t.Run(name, func(t *testing.T) {
			pasted := variables{}
			for _, s := range config.Settings {
				pasted[s.Variable()] = " \n"
			}
			address := variables{"VSA_URL": strings.ToUpper(strings.TrimPrefix(sim.URL(), "https://") + "/api/v1.0/")}
			for _, set := range append(credentials, at(sim), address) {
				for variable, value := range set {
					pasted[variable] = "\uFEFF " + value + "\u00A0\r\n"
				}
			}
			authtest.Must(t, read(t, input(t, nil, pasted)))
		})
	}
	for _, request := range sim.Requests() {
		authtest.Equal(t, "User-Agent", request.Header.Get("User-Agent"), "terraform-provider-vsa/1.2.3")
	}
}

func TestArgumentsOutrankTheEnvironment(t *testing.T) {
	environment := variables{"VSA_MAX_CONCURRENT_REQUESTS": "3", "VSA_REQUEST_TIMEOUT": "never"}
	connection := connect(t, input(t, arguments{
		config.URL: {Text: "block.invalid"}, config.RequestTimeout: {Text: "1m"}, config.MaxConcurrentRequests: {Text: ""},
	}, nowhere, personal, environment))
	authtest.Equal(t, "server", connection.Server, "https://block.invalid")
	authtest.Equal(t, "the variable behind an empty argument", connection.Client.Concurrency(), 3)
}

func TestTheWayToSignIn(t *testing.T) {
	for name, test := range map[string]struct {
		given       arguments
		environment []variables
		want        *config.Method
	}{
		"an argument over a whole set of variables": {arguments{config.AccessToken: {Text: "1"}}, []variables{oauth}, config.WithAccessToken},
		"an unknown argument too":                   {arguments{config.AccessToken: unknown}, []variables{oauth}, config.WithAccessToken},
		"an argument completed by variables":        {arguments{config.Username: {Text: "me"}}, []variables{oauth, personal}, config.WithPersonalToken},
		"a store implies OAuth":                     {arguments{config.TokenStore: {Text: "State"}}, []variables{oauth, personal}, config.WithOAuth},
		"a whole set over a stray variable":         {nil, []variables{oauth, {"VSA_USERNAME": "me"}}, config.WithOAuth},
		"an empty argument chooses nothing":         {arguments{config.AccessToken: {Text: " "}}, []variables{personal}, config.WithPersonalToken},
	} {
		t.Run(name, func(t *testing.T) {
			authtest.Equal(t, "method", connect(t, input(t, test.given, append(test.environment, nowhere)...)).Method.Name, test.want.Name)
		})
	}
}

func TestAnUnknownArgumentIsNotFilledFromTheEnvironment(t *testing.T) {
	sim := authtest.Simulator(t)
	bootstrap := variables{"VSA_REFRESH_TOKEN": sim.IssueRefreshToken()}
	for _, s := range config.Settings {
		err := read(t, input(t, arguments{s: unknown}, at(sim), oauth, bootstrap))
		authtest.Mentions(t, err, s.Name+" will not be known until apply")
		authtest.Equal(t, s.Name+" gives ErrNoUsableToken", errors.Is(err, vsaauth.ErrNoUsableToken), true)
	}
	authtest.Equal(t, "requests", len(sim.Requests()), 0)

	// A personal token has no use for the store.
	authtest.Must(t, read(t, input(t, arguments{config.Username: {Text: vsasim.Username}, config.TokenStore: unknown}, at(sim), personal)))

	_, err := config.Connect(input(t, arguments{config.URL: unknown}))
	authtest.Mentions(t, err, "no way to sign in")
	authtest.Equal(t, "an unknown url is called unset", strings.Contains(err.Error(), "url is not set"), false)
}

func TestASessionGoesOnlyToItsOwnServer(t *testing.T) {
	sim, other := authtest.Simulator(t), authtest.Simulator(t)
	in := input(t, arguments{config.CACertificate: {Text: sim.CACertificate()}}, at(other), personal)
	in.Session = &config.Session{}
	authtest.Equal(t, "an unknown session gives ErrNoUsableToken", errors.Is(read(t, in), vsaauth.ErrNoUsableToken), true)

	in.Session = &config.Session{URL: sim.URL(), Access: vsaauth.AccessToken{Value: sim.IssueAccessToken()}}
	authtest.Must(t, read(t, in))

	in.Arguments[config.URL] = config.Argument{Text: other.URL()}
	_, err := config.Connect(in)
	authtest.Mentions(t, err, "the session is for "+sim.URL())
	authtest.Equal(t, "requests to the other server", len(other.Requests()), 0)
}

func TestFaultsAreNamedAsTheUserGaveThem(t *testing.T) {
	for name, test := range map[string]struct {
		environment []variables
		phrases     []string
	}{
		"nothing":       {nil, []string{"url is not set", "no way to sign in"}},
		"two ways":      {[]variables{nowhere, oauth, personal}, []string{"more than one way", "Unset"}},
		"half of a way": {[]variables{nowhere, {"VSA_CLIENT_ID": "1"}}, []string{"VSA_CLIENT_SECRET", "VSA_REDIRECT_URI"}},
		"many at once": {
			[]variables{oauth, {
				"VSA_URL": "http://vsa.invalid", "VSA_MAX_CONCURRENT_REQUESTS": "65", "VSA_BATCH_READS": "maybe", "VSA_REQUEST_TIMEOUT": "30",
				"VSA_REFRESH_TOKEN": "hunter2\nhunter2", "VSA_REDIRECT_URI": "localhost:1002", "VSA_CA_CERTIFICATE": "ca.pem",
			}},
			[]string{"VSA_URL: ", "TLS only", "from 1 to 64", "VSA_BATCH_READS", "VSA_REQUEST_TIMEOUT", "VSA_REFRESH_TOKEN holds a line break", "not a whole URL", "PEM"},
		},
		"token routes that lead elsewhere": {
			[]variables{nowhere, oauth, {"VSA_TOKEN_URL": "api/v1.0/token", "VSA_CODE_EXCHANGE_URL": "http://vsa.invalid/x"}},
			[]string{"VSA_TOKEN_URL is neither a path nor a whole URL", "VSA_CODE_EXCHANGE_URL", "TLS only"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := config.Connect(input(t, nil, test.environment...))
			authtest.Mentions(t, err, test.phrases...)
			authtest.NoSecrets(t, err.Error(), []string{"hunter2", vsasim.ClientSecret, vsasim.PersonalAccessToken})
		})
	}
}

func TestATokenRouteIsAPathOrAURL(t *testing.T) {
	for typed, want := range map[string]string{
		"/acme/oauth/token":           "https://vsa.invalid/acme/oauth/token",
		"VSA.invalid/acme/token":      "https://vsa.invalid/acme/token",
		"HTTPS://login.invalid/Token": "https://login.invalid/Token",
	} {
		authtest.Equal(t, typed, connect(t, input(t, arguments{config.TokenURL: {Text: typed}}, nowhere, oauth)).OAuth.TokenURL, want)
	}
}

func TestARunnerSpendsNoTokenIntoTheDefaultStore(t *testing.T) {
	sim := authtest.Simulator(t)
	readOn := func(machine variables) error {
		return read(t, input(t, nil, at(sim), oauth, variables{"VSA_REFRESH_TOKEN": sim.IssueRefreshToken()}, machine))
	}
	for _, variable := range config.RunnerVariables {
		authtest.Mentions(t, readOn(variables{variable: "True"}), variable+" is set", "s3://", `"state"`, "file:///")
	}
	authtest.Equal(t, "requests", len(sim.Requests()), 0)

	authtest.Must(t, readOn(variables{"TF_IN_AUTOMATION": "1"}))
	authtest.Must(t, readOn(variables{"CI": "false"}))
	authtest.Must(t, readOn(variables{"CI": "true", "VSA_TOKEN_STORE": "file://" + t.TempDir()}))
	authtest.Must(t, read(t, input(t, nil, at(sim), personal, variables{"CI": "true"})))
}
