package e2e

import (
	"net/url"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// storeWithPassword puts the store's password in its address, where that can hold one.
func (p *project) storeWithPassword(t *testing.T, kind teststores.Kind) (address, password string) {
	parsed, err := url.Parse(p.store(t, kind))
	must(t, err)
	switch parsed.Scheme {
	case "postgres":
		password, p.Env["PGPASSWORD"] = p.Env["PGPASSWORD"], ""
	case "http":
		password, p.Env["TF_HTTP_PASSWORD"] = p.Env["TF_HTTP_PASSWORD"], ""
	default:
		return parsed.String(), p.Env["VAULT_TOKEN"]
	}
	parsed.User = url.UserPassword(parsed.User.Username(), password)
	return parsed.String(), password
}

func TestCommandsWorkWithEveryStore(t *testing.T) {
	t.Parallel()
	for _, kind := range teststores.Distinct {
		t.Run(kind.Name, func(t *testing.T) {
			p := startStrict(t, vsasim.Switches{}, credential+acme)
			address, password := p.storeWithPassword(t, kind)
			p.Setenv("VSA_TOKEN_STORE="+address, "CI=true", "TF_LOG_PROVIDER=DEBUG")
			p.login()
			p.apply().lacks(password)
			p.configure(credential)
			p.run("plan", "-out=saved").lacks(password)
			must(t, p.Write("plan.json", p.run("show", "-json", "saved").text))
			for _, command := range [][]string{{"check"}, {"review", "plan.json"}, {"export", "--type=vsa_role", "--out=exported"}} {
				p.changeMachine()
				p.expire()
				p.rotations(1, func() { p.commandExits(0, command...).lacks(password) })
			}
			p.commandExits(0, "status").says("Status: ok").lacks(password)
			output{t, p.read(stateFile)}.lacks(password)
		})
	}
}

// The manual's steps, into and out of each kind of store.
func TestAChainMovesThroughEveryStore(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.apply()
	chain := p.inState()[credentialAddress].Attributes.ID
	var stores []string
	for _, kind := range teststores.Distinct {
		stores = append(stores, p.store(t, kind))
	}
	for _, next := range append(stores, "state", stores[0], p.bucket(t)) {
		p.expire()
		p.run("plan") // With a store, this leaves the state behind.
		p.apply("-refresh-only", "-target="+credentialAddress)
		p.changeMachine()
		p.Env["VSA_TOKEN_STORE"] = next
		p.apply("-target=" + credentialAddress).says(movesChain)
	}
	p.goesOn(0)
	equal(t, "chain", p.inState()[credentialAddress].Attributes.ID, chain)
}
