package review

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/action"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// These plans are written out, for what no CLI on PATH may make. Those of internal/acctest/e2e are real.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("it lacks %q:\n%.5000s", phrase, text)
		}
	}
}

func lacks(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if strings.Contains(text, phrase) {
			t.Fatalf("it holds %q:\n%.5000s", phrase, text)
		}
	}
}

func quoted(text string) string {
	data, _ := json.Marshal(text)
	return string(data)
}

func change(address, fields string) string {
	typeName, name, _ := strings.Cut(address, ".")
	return fmt.Sprintf(`{"address":%s,"mode":"managed","type":%q,"name":%s,"provider_name":"example.com/fork/vsa","action_reason":"any","change":{%s}}`,
		quoted(address), typeName, quoted(name), fields)
}

func created(address, values string) string {
	return change(address, `"actions":["create"],"after":`+values)
}

func destroyed(address, values string) string {
	return change(address, `"actions":["delete"],"before":`+values)
}

func planOf(changes ...string) string {
	return `{"format_version":"1.2","resource_changes":[` + strings.Join(changes, ",") + `]}`
}

func offline(t *testing.T, input string) *Report {
	t.Helper()
	plan, err := Read(strings.NewReader(input))
	must(t, err)
	report, err := Run(t.Context(), plan, Options{Now: time.Now()})
	must(t, err)
	return report
}

func everyFormat(t *testing.T, r *Report) string {
	data, err := json.Marshal(r)
	must(t, err)
	return r.Text() + r.Markdown() + string(data)
}

func TestTraitsNameOnlyAttributesThatExist(t *testing.T) {
	types := map[string]bool{}
	for _, declared := range provider.Catalog {
		types[nameOf(t.Context(), declared)] = declared.Review != nil
	}
	for i, declared := range provider.Catalog {
		build := provider.Catalog[i : i+1].Resources(t.Context())
		if len(build) == 0 {
			continue
		}
		var described resource.SchemaResponse
		build[0]().Schema(t.Context(), resource.SchemaRequest{}, &described)
		name, traits := nameOf(t.Context(), declared), traitsOf(declared)
		for _, attribute := range slices.Concat(traits.Name, traits.Path, traits.Owners, traits.Unique, traits.Replacing, traits.NotDrift, slices.Concat(traits.Alike...)) {
			if described.Schema.Attributes[attribute] == nil && attribute != "*" {
				t.Errorf("%s has no %s", name, attribute)
			}
		}
		for _, owner := range traits.Owners {
			if traits.References[owner] == "" {
				t.Errorf("%s: %s refers to no type", name, owner)
			}
		}
		for argument, other := range traits.References {
			if !types[other] {
				t.Errorf("%s: %s refers to %s, which a review cannot name", name, argument, other)
			}
		}
	}
}

func TestEveryActionIsAJob(t *testing.T) {
	for _, build := range provider.Catalog.Actions(t.Context()) {
		var metadata action.MetadataResponse
		build().Metadata(t.Context(), action.MetadataRequest{ProviderTypeName: "vsa"}, &metadata)
		report := offline(t, fmt.Sprintf(`{"format_version":"1.2","planned_values":{},"action_invocations":[{"address":"action.%[1]s.it","type":%[1]q,"provider_name":"vsa",
			"config_values":{"agent_id":"7","procedure_id":"8","alarm_id":"9","prompts":{"key":%q}},"config_sensitive":{}}]}`, metadata.TypeName, secret))
		holds(t, report.Text(), "Sends the job to ")
		lacks(t, everyFormat(t, report), secret)
		if _, hit := errors.AsType[*HitError](report.Gate([]string{"jobs"})); !hit {
			t.Errorf("%s passes the gate", metadata.TypeName)
		}
	}
}

func TestATypeOfANewerReleasePassesNoGate(t *testing.T) {
	report := offline(t, planOf(destroyed("vsa_policy.it", `{"id":"1"}`)))
	for _, gate := range Gates() {
		holds(t, fmt.Sprint(report.Gate([]string{gate})), "cannot be judged", "vsa_policy")
	}
}

func TestADoubtfulAgentIsKeptOrOnlyPossiblyDeleted(t *testing.T) {
	for values, want := range map[string]string{
		`"on_destroy":"uninstall"`:                           `- Agent "pc" is uninstalled and deleted`,
		`"on_destroy":"keep"`:                                "stays in VSA",
		`"unconfirmed":"similar_name"`:                       "stays in VSA",
		`"unconfirmed":"old_account","triggers":{"vm":"i1"}`: "stays in VSA",
		`"unconfirmed":"old_account"`:                        `Possible: Agent "pc" may be deleted`,
	} {
		holds(t, offline(t, planOf(destroyed("vsa_agent.it", `{"id":"1","name":"pc",`+values+`}`))).Text(), want)
	}
}

func TestASensitiveValueIsHiddenWhereverItComesBack(t *testing.T) {
	report := offline(t, planOf(
		change("vsa_organization.it", `"actions":["delete"],"before":{"id":"1","ref":"Hunter2-93F1","full_ref":"hunter2-93f1","name":"Open"},"before_sensitive":{"ref":true}`),
		destroyed("vsa_machine_group.it", `{"id":"2","organization_id":"1","name":"site","full_name":"hunter2-93f1.root.site"}`),
		change("vsa_custom_field.it", `"actions":["delete"],"before":{"id":"q7","name":"q7"},"before_sensitive":{"name":true}`),
		created("vsa_agent_custom_field.it", `{"agent_id":"3","name":"Key","value":"unmarked-value"}`),
	))
	holds(t, report.Text(), `Organization "Open" is deleted.`, `Machine group "(sensitive)" is deleted.`)
	lacks(t, strings.ToLower(everyFormat(t, report)), secret, "q7", "unmarked-value")
}

func TestNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		"@all #1 :x: <img src=x> *a* [b](c) https://d": "`@all #1 :x: <img src=x> *a* [b](c) https://d`",
		"`a`` b":                    "``` `a`` b ```",
		`say "hi" \`:                "`say \"hi\" \\`",
		"a\n# b\x1b[2J\u202e\u0085": "`a\\u000a# b\\u001b[2J\\u202e\\u0085`",
	} {
		key := fmt.Sprintf(`["%s"]`, "\u202e```")
		report := offline(t, planOf(destroyed("vsa_organization.old"+key, `{"id":"1","ref":"a","name":`+quoted(name)+`}`), created("vsa_organization.new", `{"ref":"a"}`)))
		holds(t, report.Markdown(), "- **Organization "+want+" is deleted.**\n", "- **"+want, "  from = vsa_organization.old[\"\\u202e```\"]\n")
		lacks(t, report.Text()+report.Markdown(), "\x1b", "\u202e", "\u0085", "\n# b")
	}
}

func TestMarkdownShortensTheHarmlessPartsFirst(t *testing.T) {
	markdown := func(deleted, added int) string {
		changes := []string{created("vsa_agent_task.it", `{"upgrade_agent":{"agent_id":"1"}}`)}
		for i := range deleted {
			changes = append(changes, destroyed(fmt.Sprint("vsa_organization.old", i), fmt.Sprintf(`{"id":"%d","ref":"old%[1]d","name":"Ölmühle %[1]d"}`, i)),
				destroyed(fmt.Sprint("vsa_staff.old", i), fmt.Sprintf(`{"id":"%d","organization_id":"%[1]d","name":"Pat"}`, i)))
		}
		for i := range added {
			changes = append(changes, created(fmt.Sprint("vsa_organization.new", i), fmt.Sprintf(`{"ref":"new%d","name":"New %[1]d"}`, i)))
		}
		text := offline(t, planOf(changes...)).Markdown()
		if len(text) > MaxMarkdown {
			t.Fatalf("it has %d bytes", len(text))
		}
		holds(t, text, "Sends the job to upgrade")
		return text
	}
	lacks(t, markdown(50, 50), "Shortened")

	losses, rest, _ := strings.Cut(markdown(300, 2000), "### Jobs")
	lacks(t, losses, "Shortened")
	holds(t, rest, "Shortened to fit a comment", "of 2000 lines", "</details>")

	text := markdown(700, 10)
	holds(t, text, "700 customers deleted", "of 1400 lines")
	if shown := strings.Count(text, "- **Organization"); shown != 700 {
		t.Errorf("it shows %d of the customers, though it shows staff", shown)
	}
	holds(t, markdown(3000, 3000), "3000 customers deleted", "of 6000 lines")
}

func TestADeletedCustomerComesBeforeLesserLosses(t *testing.T) {
	report := offline(t, planOf(
		change("vsa_organization.a", `"actions":["no-op"],"before":{"id":"1","ref":"a"},"after":{"id":"1","ref":"a"}`),
		destroyed("vsa_staff.pat", `{"id":"3","organization_id":"1","name":"Pat"}`), destroyed("vsa_organization.z", `{"id":"2","ref":"z","name":"z"}`),
	))
	holds(t, report.Text(), "Losses\n  \"z\"\n    - Organization \"z\" is deleted.\n  \"a\"\n    - Staff member \"Pat\" is deleted.\n")
}

func TestARenamedCustomerShowsBothNewNames(t *testing.T) {
	report := offline(t, planOf(change("vsa_organization.a", `"actions":["update"],"before":{"id":"1","ref":"a","name":"A"},"after":{"id":"1","ref":"b","name":"B"}`)))
	holds(t, report.Text(), `Its name becomes "B". Its ref becomes "b".`)
}

func TestASharedScopeIsOfNoSingleCustomer(t *testing.T) {
	group := destroyed("vsa_machine_group.it", `{"id":"3","organization_id":"2","name":"site"}`)
	for _, scope := range [][]string{
		{created("vsa_scope.it", `{"name":"it","organization_ids":["1"],"machine_group_ids":["3"]}`), group},
		{created("vsa_scope.it", `{"name":"it","organization_ids":["1","2"],"machine_group_ids":["3"]}`), group},
		{destroyed("vsa_scope.it", `{"id":"9","name":"it","organization_ids":["1"]}`), destroyed("vsa_scope_member.it", `{"scope_id":"9","organization_id":"2"}`)},
		{change("vsa_scope.it", `"actions":["delete","create"],"before":{"id":"9","name":"it","organization_ids":["1","2"]},"after":{"name":"it","organization_ids":["1"]}`)},
	} {
		effects := offline(t, planOf(scope...)).Effects
		i := slices.IndexFunc(effects, func(e Effect) bool { return e.Address == "vsa_scope.it" && len(e.Objects) == 1 })
		holds(t, effects[i].Customer.heading(), "No single customer")
	}
}

func TestAReplacementWhoseNameIsUnknownDoesNotGoByTheOldOne(t *testing.T) {
	report := offline(t, planOf(change("vsa_agent.it", `"actions":["delete","create"],"before":{"id":"1","name":"pc"},"after":{},"after_unknown":{"id":true,"name":true,"computer_name":true}`)))
	holds(t, report.Text(), `Agent "pc" is deleted`, `Adds the agent that replaces "pc".`)
}
