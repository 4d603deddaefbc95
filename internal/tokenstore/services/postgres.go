package services

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// idleLimit outlasts a lock's heartbeat, so that a run that has spent a token need not win a connection to save the next.
const idleLimit = 5 * time.Second

const (
	undefinedTable, undefinedSchema = "42P01", "3F000"
	tableName                       = "vsa_token_store"
)

// postgres keeps the document as the one row of a table. Each call is one transaction, with no named
// statement, advisory lock or other session state, so it works behind a transaction pooler.
type postgres struct {
	config *pgconn.Config
	schema string

	// idle holds the connection, or nil, while no call has it.
	idle      chan *pgconn.PgConn
	idleTimer *time.Timer
}

func newPostgres(config *pgconn.Config, schema string) *postgres {
	p := &postgres{config: config, schema: schema, idle: make(chan *pgconn.PgConn, 1)}
	p.idle <- nil
	p.idleTimer = time.AfterFunc(idleLimit, p.disconnect)
	return p
}

func (p *postgres) Describe(name string) string {
	return fmt.Sprintf("postgres://%s/%s/%s.%s/%s", hostPort(p.config), databaseOf(p.config), p.schema, tableName, name)
}

func (p *postgres) Remedy() string {
	return "Check the address, the password (PG_CONN_STR, PGPASSWORD or ~/.pgpass), and that the server is a primary with room on its disk. " +
		"The role must be able to create " + p.schema + "." + tableName + ", or have SELECT, INSERT and UPDATE on it. " +
		"Add ?schema=NAME to token_store for another schema, or ?sslmode=disable for a server without TLS."
}

func quoteIdentifier(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// table is always qualified: by search_path, two roles could each have a store of their own and not know it.
func (p *postgres) table() string { return quoteIdentifier(p.schema) + "." + tableName }

func (p *postgres) Read(ctx context.Context) ([]byte, int64, error) {
	result, err := p.query(ctx, "SELECT document, version FROM "+p.table())
	if lacksTable(err) || err == nil && len(result.Rows) == 0 {
		return nil, 0, nil
	} else if err != nil {
		return nil, 0, p.explain(err)
	}
	version, err := strconv.ParseInt(string(result.Rows[0][1]), 10, 64)
	return result.Rows[0][0], version, err
}

func (p *postgres) Swap(ctx context.Context, document []byte, version int64) error {
	statement := "INSERT INTO " + p.table() + " AS stored (document, version) VALUES ($1, $2::bigint + 1) " +
		"ON CONFLICT (only_row) DO UPDATE SET document = excluded.document, version = excluded.version WHERE stored.version = $2::bigint"
	arguments := []string{string(document), strconv.FormatInt(version, 10)}
	result, err := p.query(ctx, statement, arguments...)
	if lacksTable(err) {
		if err = p.createTable(ctx); err == nil {
			result, err = p.query(ctx, statement, arguments...)
		}
	}
	if err == nil && result.CommandTag.RowsAffected() == 0 {
		return errors.New("another run has written since it was read")
	}
	return p.explain(err)
}

func (p *postgres) createTable(ctx context.Context) error {
	// CREATE SCHEMA IF NOT EXISTS would need a privilege on the database even where the schema is there.
	found, err := p.query(ctx, "SELECT 1 FROM pg_namespace WHERE nspname = $1", p.schema)
	if err == nil && len(found.Rows) == 0 {
		_, err = p.query(ctx, "CREATE SCHEMA IF NOT EXISTS "+quoteIdentifier(p.schema))
	}
	if err == nil {
		_, err = p.query(ctx, "CREATE TABLE IF NOT EXISTS "+p.table()+
			" (only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row), version bigint NOT NULL, document text NOT NULL)")
	}
	return err
}

func (p *postgres) query(ctx context.Context, statement string, arguments ...string) (*pgconn.Result, error) {
	var connection *pgconn.PgConn
	select {
	case connection = <-p.idle:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	defer func() {
		p.idle <- connection
		p.idleTimer.Reset(idleLimit)
	}()
	if connection == nil || connection.IsClosed() {
		var err error
		if connection, err = pgconn.ConnectConfig(ctx, p.config); err != nil {
			return nil, err
		}
	}
	values := make([][]byte, len(arguments))
	for i, argument := range arguments {
		values[i] = []byte(argument)
	}
	var transaction pgconn.Batch
	// With it off, a crash of the server could take back a token that was reported saved.
	transaction.ExecParams("SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'", nil, nil, nil, nil)
	transaction.ExecParams(statement, values, nil, nil, nil)
	results, err := connection.ExecBatch(ctx, &transaction).ReadAll()
	if err != nil {
		return nil, err
	}
	return results[1], nil
}

func (p *postgres) disconnect() {
	if connection := <-p.idle; connection != nil {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = connection.Close(ctx)
	}
	p.idle <- nil
}

func lacksTable(err error) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (refusal.Code == undefinedTable || refusal.Code == undefinedSchema)
}

// transientCodes are two runs that create the table at once, a transaction that lost a race, and a server that is short of connections or restarting.
var transientCodes = []string{"23505", "42P06", "42P07", "42710", "40001", "40P01", "53300", "57P01", "57P02", "57P03"}

// explain leaves out a refusal's detail, which can quote the row.
func (p *postgres) explain(err error) error {
	if err == nil {
		return nil
	}
	refusal, refused := errors.AsType[*pgconn.PgError](err)
	if !refused {
		return transientError{errors.New(vsahttp.Quote(err.Error(), p.config.Password))}
	}
	return transientIf(slices.Contains(transientCodes, refusal.Code), fmt.Errorf("%s (SQLSTATE %s)", vsahttp.Quote(refusal.Message, p.config.Password), refusal.Code))
}
