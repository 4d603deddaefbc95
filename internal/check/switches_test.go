package check

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/check/experiments"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// hiddenBy holds the switches that have no effect beside another one, and needs those that have none without one.
var (
	hiddenBy = map[string][]string{
		"filter-ignored":       {"filter-case-sensitive"},
		"thin-list-rows":       {"null-list-details"},
		"put-ignores-clearing": {"put-replaces"},
		"hardened":             {"user-create-needs-staff", "user-put-merges-lists", "user-names-are-emails"},
		"link-id-differs":      {"mac-zip-holds-pkg"},
	}
	needs = map[string]string{"hardened-allows-user-create": "hardened"}
)

func TestRehearsalFindsExactlyTheSwitchesThatAreOn(t *testing.T) {
	t.Parallel()
	cases := map[string]string{"none": "none", "all": "all", "every switch": strings.Join(vsasim.SwitchNames(), ",")}
	for _, name := range experiments.Switches() {
		cases[name] = name + "," + needs[name]
	}
	for name, list := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			switches, err := vsasim.ParseSwitches(list)
			authtest.Must(t, err)
			want := slices.DeleteFunc(switches.Names(), func(name string) bool { return !slices.Contains(experiments.Switches(), name) })
			for _, on := range switches.Names() {
				want = slices.DeleteFunc(want, func(name string) bool { return slices.Contains(hiddenBy[on], name) })
			}

			s := newSite(t, vsasim.Options{Switches: switches})
			report := s.rehearse(t.Context(), s.spareLogins())
			printed, err := vsasim.ParseSwitches(strings.TrimPrefix(report.Simulator(), "vsasim --switches "))
			authtest.Must(t, err)
			if !slices.Equal(printed.Names(), want) {
				t.Errorf("found %v\nwant  %v\n%s", printed.Names(), want, report.Text())
			}
			for _, f := range report.Writes {
				if f.Outcome == Failed {
					t.Errorf("%s failed: %s", f.Name, f.Detail)
				}
			}
			authtest.Equal(t, "leftovers", len(report.Leftovers), 0)
			s.assertAsItBegan()
		})
	}
}

// A switch that is added to the simulator needs an experiment, or a reason in the manual.
func TestEachSwitchIsRevealedOrListedInTheManual(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../contributing/evidence.md")
	authtest.Must(t, err)
	_, section, _ := strings.Cut(string(page), "## Switches that no check can reveal")
	section, _, _ = strings.Cut(section, "\n## ")
	var listed []string
	for _, row := range regexp.MustCompile(`(?m)^\|([^|]*)\|`).FindAllStringSubmatch(section, -1) {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(row[1], -1) {
			listed = append(listed, name[1])
		}
	}
	for _, name := range vsasim.SwitchNames() {
		if revealed := slices.Contains(experiments.Switches(), name); revealed == slices.Contains(listed, name) {
			t.Errorf("%s needs either an experiment, or a row under \"Switches that no check can reveal\" in contributing/evidence.md, and not both", name)
		}
	}
	for _, name := range slices.Concat(listed, experiments.Switches()) {
		if !slices.Contains(vsasim.SwitchNames(), name) {
			t.Errorf("the simulator has no switch %s", name)
		}
	}
}
