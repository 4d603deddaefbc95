// Package vsaauth signs in to VSA. Its heart is the chain: the line of
// single-use refresh tokens that grows from one bootstrap token or one login.
// A refresh token is spent only when its successor has a durable place to go.
package vsaauth

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// RecordFormat is the version of the record that this release writes.
const RecordFormat = 1

// Errors from DecodeRecord.
var (
	ErrDamagedRecord = errors.New("the token record is damaged")
	ErrNewerRecord   = errors.New("the token record was written by a newer release of the provider")
)

// Unreadable reports whether a record is there and cannot be opened, so that it may hold the live token.
func Unreadable(err error) bool {
	return errors.Is(err, ErrDamagedRecord) || errors.Is(err, ErrNewerRecord)
}

// Account is one OAuth client on one server.
type Account struct {
	Server   vsahttp.Server `json:"server"`
	ClientID string         `json:"client_id"`
}

// Digest names the account in a way that is safe in any path.
func (a Account) Digest() string { return digest(string(a.Server), a.ClientID)[:idLength] }

// ChainID names a chain. It is a hash, so it may be shown.
type ChainID string

const idLength = 20

var chainIDForm = regexp.MustCompile(fmt.Sprintf(`^[0-9a-f]{%d}$`, idLength))

// Valid reports whether id has the form of a chain's name.
func (id ChainID) Valid() bool { return chainIDForm.MatchString(string(id)) }

// Key finds a chain in a store.
type Key struct {
	Account
	Chain ChainID `json:"chain"`
}

// KeyFor returns the key of the chain that starts at firstToken.
func (a Account) KeyFor(firstToken string) Key {
	return Key{Account: a, Chain: ChainID(digest(string(a.Server), a.ClientID, firstToken)[:idLength])}
}

// Record is one generation of a chain. Generation 0 is a bootstrap token that
// has not been spent, and has no access token.
type Record struct {
	Key
	Generation            int64     `json:"generation"`
	RotatedAt             time.Time `json:"rotated_at"`
	RefreshToken          string    `json:"refresh_token"`
	RefreshTokenExpiresAt time.Time `json:"refresh_token_expires_at"`
	AccessToken           string    `json:"access_token"`
	AccessTokenExpiresAt  time.Time `json:"access_token_expires_at"`
	// RedirectURI is the one that VSA last accepted. VSA may answer a wrong one
	// just as it answers a dead token, and this tells the two apart.
	RedirectURI string `json:"redirect_uri"`
}

// String keeps the tokens out of anything that prints a record.
func (r Record) String() string { return fmt.Sprintf("chain %s, generation %d", r.Chain, r.Generation) }

// GoString does the same for %#v.
func (r Record) GoString() string { return r.String() }

// Access returns the record's access token.
func (r Record) Access() AccessToken {
	return AccessToken{Value: r.AccessToken, ExpiresAt: r.AccessTokenExpiresAt}
}

// AccessLeft returns the share of the access token's life that remains: 1 when
// it is new, 0 or less when it has ended.
func (r Record) AccessLeft(now time.Time) float64 {
	life := r.AccessTokenExpiresAt.Sub(r.RotatedAt)
	if r.AccessToken == "" || life <= 0 {
		return 0
	}
	return float64(r.AccessTokenExpiresAt.Sub(now)) / float64(life)
}

// DaysLeft returns the whole days until the refresh token lapses, negative once it has.
func (r Record) DaysLeft(now time.Time) int {
	left := r.RefreshTokenExpiresAt.Sub(now)
	if left < 0 {
		left -= day
	}
	return int(left / day)
}

// Lapsing reports whether fewer than 14 days remain, or less than a quarter of a shorter life.
func (r Record) Lapsing(now time.Time) bool {
	life := r.RefreshTokenExpiresAt.Sub(r.RotatedAt)
	return r.Generation > 0 && r.RefreshTokenExpiresAt.Sub(now) < min(14*day, life/4)
}

type storedRecord struct {
	Format int `json:"format"`
	Record
	Checksum string `json:"checksum"`
}

// checksum covers the values rather than the bytes, so that a copy with other
// line ends or indentation still opens.
func (r Record) checksum() string {
	stamp := func(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
	return digest(string(r.Server), r.ClientID, string(r.Chain), fmt.Sprint(r.Generation), stamp(r.RotatedAt),
		r.RefreshToken, stamp(r.RefreshTokenExpiresAt), r.AccessToken, stamp(r.AccessTokenExpiresAt), r.RedirectURI)
}

// Encode returns the record as it is stored.
func (r Record) Encode() ([]byte, error) {
	encoded, err := json.MarshalIndent(storedRecord{Format: RecordFormat, Record: r, Checksum: r.checksum()}, "", "  ")
	return append(encoded, '\n'), err
}

// DecodeRecord opens a stored record. Its errors never quote the data.
func DecodeRecord(data []byte) (Record, error) {
	data = []byte(strings.TrimPrefix(string(data), "\uFEFF"))
	var version struct {
		Format int `json:"format"`
	}
	if json.Unmarshal(data, &version) != nil || version.Format < 1 {
		return Record{}, fmt.Errorf("%w: it is cut short or is no record at all", ErrDamagedRecord)
	}
	if version.Format > RecordFormat {
		return Record{}, fmt.Errorf("%w: it has format %d, and this release reads up to %d", ErrNewerRecord, version.Format, RecordFormat)
	}
	var stored storedRecord
	if json.Unmarshal(data, &stored) != nil || stored.Checksum != stored.checksum() || stored.RefreshToken == "" {
		return Record{}, fmt.Errorf("%w: its content does not match its checksum", ErrDamagedRecord)
	}
	return stored.Record, nil
}

func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:])
}
