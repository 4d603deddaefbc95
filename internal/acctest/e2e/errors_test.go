package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestErrorsNameCauseAndNextStep(t *testing.T) {
	t.Parallel()
	notVSA := vsasim.Fault{Status: http.StatusNotFound, ContentType: "text/html", Body: "<html><title>Kaseya VSA X</title></html>"}
	for name, test := range map[string]struct {
		spoil       func(*project)
		cause, next string
	}{
		"wrong secret":        {func(p *project) { p.Env["VSA_CLIENT_SECRET"] = "not-the-secret" }, "does not accept this client ID and secret", "Check client_id and client_secret"},
		"wrong redirect URI":  {func(p *project) { p.Env["VSA_REDIRECT_URI"] = "https://localhost:9/" }, "redirect_uri", "letter for letter"},
		"spent token":         {func(p *project) { p.apply(); p.destroy(); p.changeMachine() }, "refresh_token is spent", "terraform-provider-vsa login"},
		"61-day-old token":    {func(p *project) { p.sim.Advance(61 * day) }, "expired", "terraform-provider-vsa login"},
		"unknown certificate": {func(p *project) { p.Env["VSA_CA_CERTIFICATE"] = "" }, "signed by an unknown authority", "Set ca_certificate"},
		"http":                {func(p *project) { p.Env["VSA_URL"] = strings.Replace(p.sim.URL(), "https", "http", 1) }, "over TLS only", "Use https://"},
		"not VSA 9":           {func(p *project) { p.sim.Inject(notVSA) }, `titled "Kaseya VSA X"`, "Check that url names a VSA 9 server"},
		"missing permission":  {func(p *project) { p.sim.Deny("POST", "/system/orgs") }, "Access denied", "give its role the right"},
		"duplicate name":      {func(p *project) { p.sim.Organizations.Add(vsasim.Organization{Ref: "Acme", Name: "Other"}) }, "already exists", "import block"},
		"no settings":         {func(p *project) { p.Setenv("VSA_CLIENT_ID=", "VSA_CLIENT_SECRET= ", "VSA_REFRESH_TOKEN=") }, "way to sign in", "set client_id"},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, vsasim.Switches{}, acme)
			test.spoil(p)
			p.applyFails().says(test.cause, test.next).lacks(p.sim.Secrets()...)
		})
	}
}

func TestValidateRefusesWhatVSACouldNotTake(t *testing.T) {
	const pair = "agent_id = \"1\"\nprocedure_id = \"2\"\n"
	var config string
	var phrases []string
	for i, test := range []struct{ kind, arguments, says string }{
		{"resource vsa_organization", "ref = \"acme.east\"\nname = \"x\"", `"acme.east" holds a dot`},
		{"resource vsa_machine_group", "organization_id = \"1\"\nname = \"a.b\"", "name the parent with parent_id"},
		{"resource vsa_machine_group", "organization_id = \"acme\"\nname = \"a\"", `"acme" is not an id`},
		{"resource vsa_department", "organization_id = \"12\\n\"\nname = \"a\"", "has a space or a line break around it"},
		{"resource vsa_scope", `name = "padded "`, "starts or ends with a space"},
		{"resource vsa_custom_field", `name = "a/b"`, "holds a slash"},
		{"resource vsa_credential", `rotate_after = "monthly"`, "is not a length of time"},
		{"resource vsa_agent_procedure_schedule", pair + `start = { date = "2027-02-30", time = "02:00" }`, `"2027-02-30" is not a date`},
		{"resource vsa_agent_procedure_schedule", pair + `exclusion = { from = "08:10", to = "18:00" }`, "on a quarter hour"},
		{"resource vsa_agent_procedure_schedule", pair + `recurrence = { unit = "days", day_of_week = "sunday" }`, "day_of_week has no meaning with the unit days"},
		{"resource vsa_agent_procedure_schedule", pair + "start = { date = \"2030-01-01\", time = \"02:00\" }\nrecurrence = { unit = \"days\", end_date = \"2029-01-01\" }", "before it starts"},
		{"data vsa_api", `path = "/auth"`, "returns credentials"},
		{"data vsa_api", `path = "/assetmgmt/alarms/false"`, "changes something on the server"},
		{"data vsa_api", `path = "/system/../../v1.5/x"`, "could lead to another route"},
		{"data vsa_api", "path = \"/echo\"\nquery = { access_token = \"x\" }", `"access_token" is not allowed`},
		{"data vsa_role", "", "one (and only one) of [id,name]"},
		{"data vsa_department", `name = "root"`, `"organization_id" must be specified`},
	} {
		config += test.kind + " " + string(rune('a'+i)) + " {\n" + test.arguments + "\n}\n"
		phrases = append(phrases, test.says)
	}
	p := start(t, vsasim.Switches{}, config)
	p.exits(1, "validate").says(phrases...)
	equal(t, "requests", len(p.sim.Requests()), 0)
}

func TestNoSecretInAnyOutputAtTrace(t *testing.T) {
	const password = "a-Password-for-the-trace-9"
	user := `
variable "password" {
  ephemeral = true
  sensitive = true
}
data "vsa_role" "technician" { name = "technician" }
ephemeral "vsa_access_token" "this" {}
resource "vsa_user" "new" {
  name                = "new"
  first_name          = "N"
  last_name           = "U"
  email               = "new@example.com"
  role_ids            = [data.vsa_role.technician.id]
  password_wo         = var.password
  password_wo_version = 1
}`
	t.Parallel()
	for name, config := range map[string]string{"store": credential, "state alone": stateAlone} {
		t.Run(name, func(t *testing.T) {
			p := start(t, vsasim.Switches{}, config)
			p.Setenv("TF_LOG=TRACE", "TF_VAR_password="+password)
			printed := p.apply().text
			p.configure(config + acme + user)
			p.sim.Advance(26 * time.Minute)
			printed += p.apply().text
			output{t, p.read(stateFile)}.lacks(password, vsasim.ClientSecret)
			p.sim.RevokeRefreshTokens()
			printed += p.applyFails("-replace=" + credentialAddress).text
			output{t, printed}.says("POST /api/v1.0/system/users: status 200", "[TRACE]").lacks(append(p.sim.Secrets(), password)...)
			for _, request := range p.sim.Requests() {
				output{t, request.Path + "?" + request.RawQuery}.lacks(p.sim.Secrets()...)
			}
		})
	}
}
