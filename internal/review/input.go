package review

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/hashicorp/go-version"
	tfjson "github.com/hashicorp/terraform-json"
	"golang.org/x/text/encoding/unicode"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// MaxPlanSize is the most bytes that Read takes.
const MaxPlanSize = 256 << 20

const showTheJSON = "Run terraform plan -out=plan, and give review what terraform show -json plan prints."

// Plan is the parts of a plan's JSON that a review reads. tfjson.Plan would decode each resource three times over, and lacks errored.
type Plan struct {
	FormatVersion string                          `json:"format_version"`
	Errored       bool                            `json:"errored"`
	Complete      *bool                           `json:"complete"`
	Variables     map[string]*tfjson.PlanVariable `json:"variables"`
	Changes       []tfjson.ResourceChange         `json:"resource_changes"`
	Drift         []tfjson.ResourceChange         `json:"resource_drift"`
	Actions       []tfjson.ActionInvocation       `json:"action_invocations"`
	PriorState    struct {
		Values struct {
			Root stateModule `json:"root_module"`
		} `json:"values"`
	} `json:"prior_state"`
	Configuration configuration `json:"configuration"`
}

type stateModule struct {
	Address   string          `json:"address"`
	Resources []stateResource `json:"resources"`
	Children  []stateModule   `json:"child_modules"`
}

// stateResource leaves its values as they are, since most are in the resource's change too.
type stateResource struct {
	Address      string              `json:"address"`
	Mode         tfjson.ResourceMode `json:"mode"`
	Type         string              `json:"type"`
	ProviderName string              `json:"provider_name"`
	Values       json.RawMessage     `json:"values"`
	Sensitive    json.RawMessage     `json:"sensitive_values"`
	DependsOn    []string            `json:"depends_on"`
	Tainted      bool                `json:"tainted"`
	DeposedKey   string              `json:"deposed_key"`
}

// document is any of Terraform's JSON, with the fields that tell which.
type document struct {
	Plan
	PlannedValues present `json:"planned_values"`
	StateValues   present `json:"values"`
	Lineage       present `json:"lineage"`
	LogLevel      present `json:"@level"`
	Encrypted     present `json:"encrypted_data"`
	Schemas       present `json:"provider_schemas"`
	Valid         present `json:"valid"`
}

type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

var (
	objectStart = regexp.MustCompile(`(?m)^[ \t]*\{`)
	planStart   = regexp.MustCompile(`^\s*\{\s*"format_version"`)
)

// Read reads a plan's JSON. Its errors quote nothing of the input, which holds secrets.
func Read(input io.Reader) (*Plan, error) { return read(input, MaxPlanSize) }

func read(input io.Reader, limit int) (*Plan, error) {
	data, err := io.ReadAll(io.LimitReader(input, int64(limit)+1))
	switch {
	case err != nil:
		return nil, advice.Errorf("cannot read the plan: %w", err).Next(showTheJSON)
	case len(data) > limit:
		return nil, advice.Errorf("the input is larger than %d MB", limit>>20).Next("Split the configuration, or plan a part of it with -target.")
	}
	switch data = toUTF8(data); {
	case len(bytes.TrimSpace(data)) == 0:
		return nil, advice.Errorf("the input is empty").Next("If it comes from a pipe, the command before it failed. %s", showTheJSON)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return nil, errBinary
	}
	return findPlan(data)
}

var errBinary = advice.Errorf("the input is a saved plan, which only Terraform can read").Next("Give review what terraform show -json prints for that file.")

// toUTF8 undoes what PowerShell's redirection does.
func toUTF8(data []byte) []byte {
	if bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff}) || bytes.HasPrefix(data, []byte("{\x00")) {
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data) // It replaces what it cannot decode.
	}
	return bytes.TrimPrefix(data, []byte("\ufeff"))
}

// findPlan passes over the lines that a wrapper prints around the JSON, which may be JSON too.
func findPlan(data []byte) (plan *Plan, err error) {
	notAPlan := advice.Errorf("the input holds no plan as JSON").Next(showTheJSON)
	for start := objectStart.FindIndex(data); start != nil; start = objectStart.FindIndex(data) {
		data = data[start[0]:]
		found, length, err := decodeFirst(data)
		_, malformed := errors.AsType[*json.SyntaxError](err)
		switch {
		case malformed && planStart.Match(data):
			return nil, advice.Errorf("the JSON is cut off or damaged, after %d bytes", length).Next(showTheJSON)
		case malformed:
		case found.FormatVersion != "" && !readable(found.FormatVersion):
			return nil, advice.Errorf("the JSON is of a newer format than 1.x, which this release reads").
				Next("Upgrade the provider, or make the plan and run terraform show -json plan with an older Terraform.")
		case found.FormatVersion == "" || !bool(found.PlannedValues) && !found.Errored && found.Changes == nil:
			if other := found.whatElse(); other != nil {
				notAPlan = other
			}
		case err != nil:
			return nil, advice.Errorf("the plan's JSON is not as Terraform writes it%s", fieldOf(err)).Next(showTheJSON)
		case plan != nil:
			return nil, advice.Errorf("the input holds more than one plan").Next("Review each by itself.")
		default:
			plan = &found.Plan
		}
		data = data[max(length, start[1]-start[0]):]
	}
	if plan == nil {
		return nil, notAPlan
	}
	if slices.ContainsFunc(plan.Changes, hasUnknownAction) || slices.ContainsFunc(plan.Drift, hasUnknownAction) {
		return nil, advice.Errorf("the plan has a change whose actions this release does not know").
			Next("Upgrade the provider, or make the plan with an older Terraform.")
	}
	return plan, nil
}

var knownActions = []tfjson.Actions{
	{tfjson.ActionNoop}, {tfjson.ActionRead}, {tfjson.ActionCreate}, {tfjson.ActionUpdate}, {tfjson.ActionDelete}, {tfjson.ActionForget},
	{tfjson.ActionDelete, tfjson.ActionCreate}, {tfjson.ActionCreate, tfjson.ActionDelete},
	{tfjson.ActionForget, tfjson.ActionCreate}, {tfjson.ActionCreate, tfjson.ActionForget},
}

// hasUnknownAction passes over an ephemeral resource, which changes nothing whatever its action is called.
func hasUnknownAction(r tfjson.ResourceChange) bool {
	return r.Mode != "ephemeral" && (r.Change == nil || !slices.ContainsFunc(knownActions, func(known tfjson.Actions) bool { return slices.Equal(known, r.Change.Actions) }))
}

// decodeFirst decodes the value that data starts with. A json.Decoder would copy it all.
func decodeFirst(data []byte) (found *document, length int, err error) {
	found = new(document)
	err = json.Unmarshal(data, found)
	syntax, malformed := errors.AsType[*json.SyntaxError](err)
	if !malformed {
		return found, len(data), err
	}
	length = max(int(syntax.Offset)-1, 0)
	return found, length, json.Unmarshal(data[:length], found)
}

func readable(format string) bool {
	parsed, err := version.NewVersion(format)
	return err == nil && parsed.Segments()[0] <= 1
}

func fieldOf(err error) string {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Sprintf(", at byte %d", wrong.Offset)
	}
	return ""
}

func (d *document) whatElse() error {
	switch {
	case bool(d.Encrypted):
		return errBinary
	case bool(d.LogLevel):
		return advice.Errorf("the input is the stream of messages that plan -json prints, which lacks the values").Next(showTheJSON)
	case bool(d.Lineage || d.StateValues) || d.FormatVersion != "" && !bool(d.Schemas || d.Valid):
		return advice.Errorf("the input is a state, which is what terraform show -json prints when it is given no file").Next(showTheJSON)
	}
	return nil
}
