package review

import (
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const (
	secret    = "hunter2-93f1"
	smallPlan = `{"format_version":"1.2","variables":{"token":{"value":"` + secret + `"}},"planned_values":{},"resource_changes":[` +
		`{"address":"vsa_role.it","mode":"managed","type":"vsa_role","name":"it","provider_name":"vsa","change":{"actions":["create"],"after":{"name":"Büro"}}}]}`
)

func TestReadTakesWhatShellsAndWrappersMakeOfAPlan(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(smallPlan + "\r\n")
		must(t, err)
		return text
	}
	for name, input := range map[string]string{
		"byte-order mark":     "\ufeff" + smallPlan,
		"PowerShell":          utf16(unicode.LittleEndian, unicode.UseBOM),
		"big-endian":          utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 with no mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"setup-terraform":     "[command]/opt/terraform-bin show -json plan\n" + smallPlan + "\n::debug::Terraform exited with code 0.\n::debug::stdout: " + smallPlan + "\n",
		"a log in JSON":       `{"level":"info","msg":"downloading"}` + "\n{not JSON}\n" + smallPlan + "\n" + `{"level":"info"}`,
		"indented":            strings.ReplaceAll(smallPlan, "{", "\n  {\n"),
		"a newer minor":       strings.Replace(smallPlan, "1.2", "1.9", 1),
	} {
		t.Run(name, func(t *testing.T) { holds(t, offline(t, input).Text(), `Adds role "Büro".`) })
	}
}

func TestReadNamesWhatItWasGivenInstead(t *testing.T) {
	for input, cause := range map[string]string{
		"":                      "is empty",
		"\ufeff \r\n":           "is empty",
		"PK\x03\x04" + secret:   "a saved plan",
		`{"encrypted_data":""}`: "a saved plan",
		`{"version":4,"lineage":"` + secret + `"}`:                      "a state",
		`{"format_version":"1.0","values":{"root_module":{}}}`:          "a state",
		`{"format_version":"1.0"}`:                                      "a state",
		`{"@level":"info","type":"version"}` + "\n" + `{"@level":"x"}`:  "plan -json",
		`{"format_version":"1.0","provider_schemas":{}}`:                "no plan as JSON",
		"Terraform will perform the following actions:\n  {" + secret:   "no plan as JSON",
		strings.Replace(smallPlan, "1.2", "2.0", 1):                     "newer format",
		strings.Replace(smallPlan, `["create"]`, `"`+secret+`"`, 1):     "not as Terraform writes it",
		strings.Replace(smallPlan, `"planned_values":{}`, secret+"", 1): "cut off or damaged",
		smallPlan + "\n" + smallPlan:                                    "more than one plan",
	} {
		_, err := Read(strings.NewReader(input))
		if err == nil {
			t.Fatalf("%q was read", input)
		}
		holds(t, err.Error(), cause)
		lacks(t, err.Error(), secret)
	}
}

func TestOnlyKnownActionsAreRead(t *testing.T) {
	for actions, known := range map[string]bool{
		`["no-op"]`: true, `["read"]`: true, `["forget"]`: true, `["create","forget"]`: true, `["forget","create"]`: true,
		`["frob"]`: false, `["create","frob"]`: false, `["update","delete"]`: false, `[]`: false, `null`: false,
	} {
		plan := strings.Replace(smallPlan, `["create"]`, actions, 1)
		for _, input := range []string{plan, strings.Replace(plan, "resource_changes", "resource_drift", 1)} {
			if _, err := Read(strings.NewReader(input)); (err == nil) != known {
				t.Errorf("%s: %v", actions, err)
			}
		}
	}
	holds(t, offline(t, strings.NewReplacer("managed", "ephemeral", "create", "open").Replace(smallPlan)).Text(), "changes nothing")
}

func TestNoCutOffPlanIsRead(t *testing.T) {
	for length := len(`{"format_version"`); length < len(smallPlan); length++ {
		if _, err := Read(strings.NewReader(smallPlan[:length])); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Fatalf("after %d bytes: %v", length, err)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadStopsAtItsLimit(t *testing.T) {
	if _, err := read(io.MultiReader(strings.NewReader(smallPlan), endless{}), 1<<20); err == nil || !strings.Contains(err.Error(), "larger than 1 MB") {
		t.Fatal(err)
	}
}

func FuzzReview(f *testing.F) {
	f.Add(smallPlan)
	f.Add(planOf(destroyed("vsa_scope_member.a", `{"scope_id":"1","user_id":"2"}`), created("vsa_agent_task.a", `{"run_audit":{"agent_id":"1"}}`),
		destroyed("vsa_agent_custom_field.a", `{"agent_id":"1","name":"x"}`), created("vsa_organization.a", `{"ref":"a"}`)))
	f.Fuzz(func(t *testing.T, input string) {
		if _, err := Read(strings.NewReader(input)); err == nil && len(offline(t, input).Markdown()) > MaxMarkdown {
			t.Fatal("the Markdown is too long")
		}
	})
}
