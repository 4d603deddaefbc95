package services

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// defaultSchema is the pg backend's. PG_SCHEMA_NAME is not read: it differs between workspaces that share a chain.
const defaultSchema = "terraform_remote_state"

const postgresExample = "Write it like postgres://user@db.example.com/database, or as postgres:// alone for the database in PG_CONN_STR."

// backendOnlyParameters belong to the backend's driver, and the server would refuse them.
var backendOnlyParameters = []string{"binary_parameters", "disable_prepared_binary_result", "fallback_application_name"}

func openPostgres(address *url.URL) (Service, error) {
	query, err := url.ParseQuery(address.RawQuery)
	if err != nil {
		return nil, advice.Errorf("token_store has a malformed query").Next(postgresExample)
	}
	backend, hasHost := getenv("PG_CONN_STR"), address.Host != "" || query.Has("host") || query.Has("service")
	if !hasHost && backend+getenv("PGHOST")+getenv("PGSERVICE") == "" {
		return nil, advice.Errorf("token_store names no PostgreSQL server, and neither PG_CONN_STR nor PGHOST is set").Next(postgresExample)
	}
	own := keywordsOf(address)
	if asURL, err := url.Parse(backend); err == nil && strings.HasPrefix(asURL.Scheme, "postgres") {
		backend = keywordsOf(asURL)
	}
	// The address's settings come last, and so outrank the backend's.
	config, err := parsePostgres(backend+" "+own, "token_store or PG_CONN_STR")
	if hasHost || address.User != nil {
		// The backend's password and certificates go to its own server only, and only for its own role.
		theirs, unparsed := parsePostgres(backend, "PG_CONN_STR")
		if err != nil || unparsed != nil || hostPort(theirs) != hostPort(config) || hasHost && theirs.User != config.User {
			config, err = parsePostgres(own, "token_store")
		} else if _, hasPassword := address.User.Password(); theirs.User != config.User && !hasPassword && !query.Has("password") {
			config.Password = getenv("PGPASSWORD")
		}
	}
	if err != nil {
		return nil, err
	}
	for _, name := range append(backendOnlyParameters, "schema") {
		delete(config.RuntimeParams, name)
	}
	// As in the pg backend, a remote server that offers no TLS is refused unless sslmode says otherwise.
	if config.TLSConfig != nil {
		config.Fallbacks = slices.DeleteFunc(config.Fallbacks, func(fallback *pgconn.FallbackConfig) bool {
			network, _ := pgconn.NetworkAddress(fallback.Host, fallback.Port)
			return fallback.TLSConfig == nil && network != "unix" && !isLoopback(fallback.Host)
		})
	}
	return newPostgres(config, cmp.Or(query.Get("schema"), defaultSchema)), nil
}

// parsePostgres adds libpq's variables and files. It drops the library's error, which quotes the settings.
func parsePostgres(settings, source string) (*pgconn.Config, error) {
	config, err := pgconn.ParseConfig(strings.TrimSpace(settings))
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, advice.Errorf("%s needs a file that cannot be read: %w", source, unreadable).Next("Check sslrootcert, sslcert, sslkey and their PG variables.")
	} else if err != nil {
		return nil, advice.Errorf("%s is not a valid PostgreSQL connection", source).Next("Check the port, sslmode and the PG variables. " + postgresExample)
	}
	return config, nil
}

// keywordsOf turns a URL into libpq's keyword form, in which two sets of settings can be joined.
func keywordsOf(address *url.URL) string {
	var settings strings.Builder
	add := func(keyword, value string) {
		if value != "" {
			fmt.Fprintf(&settings, "%s='%s' ", keyword, strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(value))
		}
	}
	var hosts, ports []string
	for server := range strings.SplitSeq(address.Host, ",") {
		parsed := url.URL{Host: server}
		if hosts = append(hosts, parsed.Hostname()); parsed.Port() != "" {
			ports = append(ports, parsed.Port())
		}
	}
	password, _ := address.User.Password()
	add("host", strings.Join(hosts, ","))
	add("port", strings.Join(ports, ","))
	add("user", address.User.Username())
	add("password", password)
	add("dbname", strings.TrimPrefix(address.Path, "/"))
	for keyword, values := range address.Query() {
		add(keyword, values[0])
	}
	return settings.String()
}

func hostPort(config *pgconn.Config) string {
	return net.JoinHostPort(strings.ToLower(config.Host), strconv.Itoa(int(config.Port)))
}

func databaseOf(config *pgconn.Config) string { return cmp.Or(config.Database, config.User) }
