//go:build servers

package teststores

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// PostgresPassword is that of the superuser, postgres.
const PostgresPassword = "loopback-postgres-password" //nolint:gosec // It opens only the test's own server.

// SQL runs statements with the connection settings at address.
func SQL(address, statements string) error {
	ctx := context.Background()
	config, err := pgconn.ParseConfig(address)
	if err != nil {
		return err
	}
	config.Password = PostgresPassword
	connection, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	_, err = connection.Exec(ctx, statements).ReadAll()
	return errors.Join(err, connection.Close(ctx))
}

// findProgram also looks where Debian puts a server's programs.
func findProgram(name string) (string, error) {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name)
	for _, candidate := range slices.Concat([]string{name, "/usr/sbin/" + name}, found) {
		if program, err := exec.LookPath(candidate); err == nil {
			return filepath.EvalSymlinks(program)
		}
	}
	return "", fmt.Errorf("%s is not on PATH: install it, or run `make programs`", name)
}

// startPostgres gives each store a database. With a pooler, few connections serve all clients, a transaction at a time.
func startPostgres(pooled bool) (*testbuckets.Server, error) {
	dir, err := serverFolder()
	if err != nil {
		return nil, err
	}
	port, stop, err := launchPostgres(dir)
	if err != nil {
		return nil, err
	}
	direct, stopPooler := databaseURL(port, "postgres"), func() {}
	if pooled {
		if port, stopPooler, err = launchPooler(dir, port); err != nil {
			stop()
			return nil, err
		}
	}
	return testbuckets.Serve(func(string) (testbuckets.Service, error) {
		return testbuckets.Service{
			Handler:      http.NotFoundHandler(),
			Env:          []string{"PGPASSWORD=" + PostgresPassword, "PGPASSFILE=" + os.DevNull},
			StoreURL:     func(name string) string { return databaseURL(port, name) },
			CreateBucket: func(name string) error { return SQL(direct, fmt.Sprintf("CREATE DATABASE %q", name)) },
			Stop: func() {
				stopPooler()
				stop()
				_ = os.RemoveAll(dir)
			},
		}, nil
	})
}

func databaseURL(port int, name string) string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d/%s?sslmode=disable", port, name)
}

func launchPostgres(dir string) (port int, stop func(), err error) {
	initdb, missing := findProgram("initdb")
	address, taken := freeAddress()
	if err := errors.Join(missing, taken, os.WriteFile(filepath.Join(dir, "password"), []byte(PostgresPassword), 0o644)); err != nil { //nolint:gosec // Another user reads it.
		return 0, nil, err
	}
	setUp := unprivileged(exec.Command(initdb, "--no-sync", "--no-locale", "--encoding=UTF8", "--auth=scram-sha-256", "--username=postgres", "--pwfile=password", "data"))
	setUp.Dir = dir
	if said, err := setUp.CombinedOutput(); err != nil {
		return 0, nil, fmt.Errorf("initdb: %w\n%s", err, said)
	}
	server := daemon(dir, filepath.Join(filepath.Dir(initdb), "postgres"), "-D", "data", "-h", "127.0.0.1", "-p", fmt.Sprint(address.Port),
		"-k", "", "-c", "fsync=off", "-c", "max_connections=300")
	stop, err = launch(unprivileged(server), func() error { return SQL(databaseURL(address.Port, "postgres"), "SELECT 1") })
	return address.Port, stop, err
}

func launchPooler(dir string, serverPort int) (port int, stop func(), err error) {
	program, missing := findProgram("pgbouncer")
	address, taken := freeAddress()
	if err := errors.Join(missing, taken); err != nil {
		return 0, nil, err
	}
	settings := fmt.Sprintf("[databases]\n* = host=127.0.0.1 port=%d\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\nunix_socket_dir =\n"+
		"auth_type = md5\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 2\nmax_client_conn = 500\n"+
		// Whatever a client left in its session is then surely gone.
		"server_reset_query_always = 1\n", serverPort, address.Port)
	for name, text := range map[string]string{"pgbouncer.ini": settings, "users": fmt.Sprintf("%q %q\n", "postgres", PostgresPassword)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil { //nolint:gosec // Another user reads it.
			return 0, nil, err
		}
	}
	stop, err = launch(unprivileged(daemon(dir, program, "pgbouncer.ini")), func() error { return SQL(databaseURL(address.Port, "postgres"), "SELECT 1") })
	return address.Port, stop, err
}
