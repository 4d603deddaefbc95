package rehearsal

import (
	"context"
	"crypto/rand"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Run is the throwaway name with which everything of one rehearsal begins. It ends in a
// checksum, so a later run on any machine can tell it from a name that a person chose.
type Run string

const prefix = "tfcheck-"

// NewRun returns a name that no other run has.
func NewRun() Run {
	random := strings.ToLower(rand.Text()[:5])
	return Run(prefix + random + checksum(random))
}

func checksum(random string) string {
	return fmt.Sprintf("%04x", crc32.ChecksumIEEE([]byte(random))&0xFFFF)
}

// With returns the name with a suffix, or alone for an empty one.
func (r Run) With(suffix string) string { return strings.TrimSuffix(string(r)+"-"+suffix, "-") }

// EmailDomain makes a name an address that reaches nobody. A server may demand one as a user's name.
const EmailDomain = "@example.com"

// Email is the run's name as such an address.
func (r Run) Email() string { return string(r) + EmailDomain }

var throwaway = regexp.MustCompile(`^` + prefix + `([a-z2-7]{5})([0-9a-f]{4})(-[a-z0-9-]+)?$`)

// IsThrowaway reports whether some run gave that name.
func IsThrowaway(name string) bool {
	parts := throwaway.FindStringSubmatch(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(name)), EmailDomain))
	return parts != nil && checksum(parts[1]) == parts[2]
}

// Marker says which agent a run is changing. It stands on the server, as the name
// of a custom field, from before the first change until the last one is undone.
type Marker struct {
	Run Run
	// Procedure is empty if the run schedules none.
	Agent, Procedure rest.ID
}

func (m Marker) String() string {
	return strings.TrimSuffix(m.Run.With("on-"+string(m.Agent)+"-"+string(m.Procedure)), "-")
}

var markerName = regexp.MustCompile(`^(.+)-on-([0-9]+)(?:-([0-9]+))?$`)

// ParseMarker reads a custom field's name.
func ParseMarker(name string) (Marker, bool) {
	parts := markerName.FindStringSubmatch(strings.ToLower(name))
	if parts == nil || !IsThrowaway(name) {
		return Marker{}, false
	}
	return Marker{Run: Run(parts[1]), Agent: rest.ID(parts[2]), Procedure: rest.ID(parts[3])}, true
}

// A change to an agent carries its own undoing, so that a later run needs no copy of the old value.

// ScheduleDate is when a rehearsal's schedule would first run.
const ScheduleDate = "2098-01-05"

// SameFolder spells a folder another way, by adding "." as its last segment.
func SameFolder(folder string) string {
	if strings.Contains(folder, `\`) {
		return folder + `\.`
	}
	return folder + "/."
}

// PlainFolder undoes SameFolder.
func PlainFolder(folder string) string {
	return strings.TrimSuffix(strings.TrimSuffix(folder, `\.`), "/.")
}

// Tagged adds the run's name to a text.
func (r Run) Tagged(text string) string { return text + "[" + string(r) + "]" }

// Untagged undoes Tagged, however often it was done.
func (r Run) Untagged(text string) string { return strings.ReplaceAll(text, r.Tagged(""), "") }

// NewPassword returns a password that nobody learns, with each kind of character that a policy may ask for.
func NewPassword() string { return rand.Text() + "a1!" }

// Leftover is something of a rehearsal's that is still on the server.
type Leftover struct {
	// Name lets a person find it in the console.
	Name   string
	Remove func(context.Context) error
}

// Search finds what any rehearsal has left of one type. The markers name the agents to look at.
type Search[C any] func(context.Context, *C, []Marker) ([]Leftover, error)

// ByName finds the objects that have a throwaway name, children before their parents.
func ByName[C, T any](objects func(*C) rest.Collection[T], remove func(*C, context.Context, string) error) Search[C] {
	return func(ctx context.Context, api *C, _ []Marker) (found []Leftover, err error) {
		all := objects(api)
		rows, err := all.List(ctx, rest.Matching(func(row T) bool {
			_, isMarker := ParseMarker(all.Name(row))
			return !isMarker && (IsThrowaway(all.Name(row)) || IsThrowaway(rest.LastSegment(all.Name(row))))
		}))
		slices.SortStableFunc(rows, func(a, b T) int { return strings.Count(all.Name(b), ".") - strings.Count(all.Name(a), ".") })
		for _, row := range rows {
			found = append(found, Leftover{
				Name:   fmt.Sprintf("%s %q", all.Noun(), all.Name(row)),
				Remove: func(ctx context.Context) error { return remove(api, ctx, all.Key(row)) },
			})
		}
		return found, err
	}
}

// OnAgents looks at each marked agent. find returns a nil Remove where there is nothing to undo.
func OnAgents[C any](find func(context.Context, *C, Marker) (Leftover, error)) Search[C] {
	return func(ctx context.Context, api *C, markers []Marker) (found []Leftover, err error) {
		for _, marker := range markers {
			leftover, err := find(ctx, api, marker)
			if rest.IgnoreNotFound(err) != nil {
				return found, err
			}
			if err == nil && leftover.Remove != nil {
				leftover.Name += " of agent " + string(marker.Agent)
				found = append(found, leftover)
			}
		}
		return found, nil
	}
}
