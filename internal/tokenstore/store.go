// Package tokenstore keeps token chains in a folder, in a bucket, or in one document
// of a service. All have one layout, so copying the files moves a chain:
//
//	<account>/login                           the latest login's chain
//	<account>/<chain>/generation-<n>.json     a record, written once
//	<account>/<chain>/attempt.json            the exchange last sent
//	<account>/<chain>/*.lock                  locks, which need not be copied
//	locks/<hash of a name>/*.lock             the same, for LockNamed
package tokenstore

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// medium is what every kind of store has in common. Names use slashes.
// Every write is atomic and durable when it returns.
type medium interface {
	// read fails with fs.ErrNotExist for a missing name.
	read(ctx context.Context, name string) ([]byte, error)
	write(ctx context.Context, name string, data []byte) error
	// create fails with fs.ErrExist when the name is taken.
	create(ctx context.Context, name string, data []byte) error
	remove(ctx context.Context, name string) error
	// list returns the last segments of the files and folders in dir, which may be missing.
	list(ctx context.Context, dir string) ([]string, error)
	// lock excludes every other holder of dir, in any process.
	lock(ctx context.Context, dir string) (unlock func(), err error)
	// describe names a place for people, with no credential in it.
	describe(name string) string
	// remedy is the next step after any failure.
	remedy() string
}

// keptGenerations leaves room for a reader that listed just before a renewal.
const keptGenerations = 3

// lastGeneration is the highest that generationName admits.
const lastGeneration = 1e18 - 1

var generationName = regexp.MustCompile(`^generation-(\d{10,18})\.json$`)

type store struct {
	medium   medium
	lockWait time.Duration
}

func chainDir(key vsaauth.Key) string { return path.Join(key.Digest(), string(key.Chain)) }

func recordName(key vsaauth.Key, generation int64) string {
	return path.Join(chainDir(key), fmt.Sprintf("generation-%010d.json", generation))
}

func attemptName(key vsaauth.Key) string { return path.Join(chainDir(key), "attempt.json") }

func loginName(account vsaauth.Account) string { return path.Join(account.Digest(), "login") }

func (s store) Location(key vsaauth.Key) string { return s.medium.describe(chainDir(key)) }

// generations returns the chain's generations, lowest first.
func (s store) generations(ctx context.Context, key vsaauth.Key) ([]int64, error) {
	names, err := s.medium.list(ctx, chainDir(key))
	if err != nil {
		return nil, s.failed("list", chainDir(key), err)
	}
	return numbersIn(names, generationName), nil
}

// numbersIn returns the numbers that the pattern's group finds in names, lowest first.
func numbersIn(names []string, pattern *regexp.Regexp) []int64 {
	var numbers []int64
	for _, name := range names {
		if match := pattern.FindStringSubmatch(name); match != nil {
			number, _ := strconv.ParseInt(match[1], 10, 64) // The patterns admit only what fits.
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers
}

func (s store) Load(ctx context.Context, key vsaauth.Key) (vsaauth.Record, error) {
	vanished := int64(-1)
	for {
		generations, err := s.generations(ctx, key)
		if err != nil {
			return vsaauth.Record{}, err
		}
		if len(generations) == 0 {
			return vsaauth.Record{}, vsaauth.ErrNoRecord
		}
		highest := generations[len(generations)-1]
		record, err := s.open(ctx, key, highest)
		// It may have been pruned since the listing, which means that there is a higher one.
		if !errors.Is(err, fs.ErrNotExist) || highest == vanished {
			return record, err
		}
		vanished = highest
	}
}

func (s store) open(ctx context.Context, key vsaauth.Key, generation int64) (vsaauth.Record, error) {
	name := recordName(key, generation)
	data, err := s.medium.read(ctx, name)
	if err != nil {
		return vsaauth.Record{}, s.failed("read", name, err)
	}
	record, err := vsaauth.DecodeRecord(data)
	if err == nil && (record.Key != key || record.Generation != generation) {
		err = fmt.Errorf("%w: it holds %s, which belongs elsewhere", vsaauth.ErrDamagedRecord, record)
	}
	if err == nil {
		return record, nil
	}
	cause := advice.Errorf("cannot open %s: %w", s.medium.describe(name), err)
	if errors.Is(err, vsaauth.ErrNewerRecord) {
		return vsaauth.Record{}, cause.Next("Upgrade the provider on this machine. The record was left as it is.")
	}
	return vsaauth.Record{}, cause.Next("The record was left as it is. Restore it from a backup; or, in a folder or a bucket, move it away, so that vsa_credential " +
		"can restore the chain from state; or unset refresh_token and start a new chain with `terraform-provider-vsa login`.")
}

func (s store) Save(ctx context.Context, record vsaauth.Record) error {
	data, err := record.Encode()
	if err == nil {
		_, err = vsaauth.DecodeRecord(data)
	}
	// It could come from an edited state, and once written it would block the chain for good.
	if err != nil || !record.Chain.Valid() || record.Generation < 0 || record.Generation > lastGeneration {
		return advice.Errorf("%w: it lacks a refresh token, a chain or a generation, so it was not saved", vsaauth.ErrDamagedRecord).
			Next("If it came from an edited state, restore the state, or remove vsa_credential from it with `terraform state rm`.")
	}
	name := recordName(record.Key, record.Generation)
	if err := s.medium.create(ctx, name, data); errors.Is(err, fs.ErrExist) {
		// A try whose reply was lost may have written it. Anything else there is not a save.
		existing, err := s.open(ctx, record.Key, record.Generation)
		if errors.Is(err, fs.ErrNotExist) && s.outdated(ctx, record) {
			return nil
		}
		if err == nil && existing.RefreshToken != record.RefreshToken {
			return advice.Errorf("%s already holds another token", s.medium.describe(name)).
				Next("Two copies of this chain have parted. Start a new one with `terraform-provider-vsa login`.")
		}
		return err
	} else if err != nil {
		return s.failed("write", name, err)
	}
	s.prune(ctx, record.Key)
	return nil
}

// outdated reports whether the store holds a later generation, so that this one may have been pruned.
func (s store) outdated(ctx context.Context, record vsaauth.Record) bool {
	generations, _ := s.generations(ctx, record.Key)
	return len(generations) > 0 && generations[len(generations)-1] > record.Generation
}

// prune removes spent generations. It is housekeeping, so a failure waits for
// the next save; and what this release cannot open is not its to remove.
func (s store) prune(ctx context.Context, key vsaauth.Key) {
	generations, _ := s.generations(ctx, key)
	for _, generation := range generations[:max(0, len(generations)-keptGenerations)] {
		if _, err := s.open(ctx, key, generation); err == nil {
			_ = s.medium.remove(ctx, recordName(key, generation))
		}
	}
}

func (s store) Lock(ctx context.Context, key vsaauth.Key) (func(), error) {
	return s.lock(ctx, chainDir(key))
}

func (s store) LockNamed(ctx context.Context, name string) (func(), error) {
	return s.lock(ctx, fmt.Sprintf("locks/%.10x", sha256.Sum256([]byte(name))))
}

func (s store) lock(ctx context.Context, dir string) (func(), error) {
	wait, cancel := context.WithTimeout(ctx, s.lockWait)
	defer cancel()
	unlock, err := s.medium.lock(wait, dir)
	if err != nil && wait.Err() != nil && ctx.Err() == nil {
		return nil, advice.Errorf("another process has held the lock on %s for %s", s.medium.describe(dir), s.lockWait).
			Next("Look for a Terraform run that is suspended or stuck, and resume or end it. The lock goes with it.")
	}
	return unlock, s.failed("lock", dir, err)
}

func (s store) LastAttempt(ctx context.Context, key vsaauth.Key) (vsaauth.Attempt, error) {
	data, err := s.readOptional(ctx, attemptName(key))
	var attempt vsaauth.Attempt
	_ = json.Unmarshal(data, &attempt) // The note only sharpens a message, so an unreadable one is none.
	return attempt, err
}

func (s store) MarkAttempt(ctx context.Context, key vsaauth.Key, attempt vsaauth.Attempt) error {
	data, err := json.Marshal(attempt)
	if err != nil {
		return err
	}
	return s.failed("write", attemptName(key), s.medium.write(ctx, attemptName(key), data))
}

func (s store) Chains(ctx context.Context, account vsaauth.Account) ([]vsaauth.ChainID, error) {
	names, err := s.medium.list(ctx, account.Digest())
	if err != nil {
		return nil, s.failed("list", account.Digest(), err)
	}
	var chains []vsaauth.ChainID
	for _, name := range names {
		chain := vsaauth.ChainID(name)
		if !chain.Valid() {
			continue
		}
		// A bootstrap token that VSA rejected leaves a folder with no record.
		generations, err := s.generations(ctx, vsaauth.Key{Account: account, Chain: chain})
		if err != nil {
			return nil, err
		}
		if len(generations) > 0 {
			chains = append(chains, chain)
		}
	}
	slices.Sort(chains)
	return chains, nil
}

func (s store) LatestLogin(ctx context.Context, account vsaauth.Account) (vsaauth.ChainID, error) {
	data, err := s.readOptional(ctx, loginName(account))
	chain := vsaauth.ChainID(strings.TrimSpace(string(data)))
	if data != nil && !chain.Valid() {
		return "", advice.Errorf("%w: %s does not name a chain", vsaauth.ErrDamagedRecord, s.medium.describe(loginName(account))).
			Next("Move it away, or run `terraform-provider-vsa login` again.")
	}
	return chain, err
}

func (s store) MarkLogin(ctx context.Context, key vsaauth.Key) error {
	name := loginName(key.Account)
	return s.failed("write", name, s.medium.write(ctx, name, []byte(key.Chain+"\n")))
}

func (s store) readOptional(ctx context.Context, name string) ([]byte, error) {
	data, err := s.medium.read(ctx, name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, s.failed("read", name, err)
	}
	return data, nil
}

// failed explains a medium's error, and passes nil through.
func (s store) failed(action, name string, err error) error {
	if err == nil || advice.NextStep(err) != "" {
		return err
	}
	return advice.Errorf("the token store cannot %s %s: %w", action, s.medium.describe(name), err).Next("%s", s.medium.remedy())
}
