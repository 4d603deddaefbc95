package config_test

import (
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// releasedMachine has the files that release 0.1.0 left on a machine. Each folder under testdata/0.1.0
// was written by that release's code, and may never be edited. Generation n holds the token refresh-n.
type releasedMachine struct {
	t     *testing.T
	sim   *vsasim.Server
	store string
}

func released(t *testing.T, fixture string) releasedMachine {
	t.Helper()
	return releasedBy(t, "0.1.0", fixture)
}

func releasedBy(t *testing.T, release, fixture string) releasedMachine {
	t.Helper()
	from, err := filepath.Abs(filepath.Join("testdata", release, fixture))
	authtest.Must(t, err)
	m := releasedMachine{t: t, sim: authtest.Simulator(t), store: t.TempDir()}
	for name, value := range tfcli.HomeVariables(t.TempDir()) {
		t.Setenv(name, value)
	}
	t.Chdir(t.TempDir())
	configFolder, err := os.UserConfigDir()
	authtest.Must(t, err)
	for part, to := range map[string]string{"config": configFolder, "dot-terraform": ".terraform", "store": m.store} {
		if err := os.CopyFS(to, os.DirFS(filepath.Join(from, part))); !errors.Is(err, fs.ErrNotExist) {
			authtest.Must(t, err)
		}
	}
	m.sim.Inject(vsasim.Fault{Status: http.StatusOK, Body: `{"access_token":"new-access","refresh_token":"new-refresh"}`})
	return m
}

// chain stands for a new process. Only its token requests go anywhere.
func (m releasedMachine) chain(store, bootstrap string) *vsaauth.Chain {
	return connect(m.t, inputFrom(nil, at(m.sim), nowhere, oauth, variables{
		"VSA_TOKEN_URL": m.sim.URL() + "/token", "VSA_TOKEN_STORE": store, "VSA_REFRESH_TOKEN": bootstrap,
	})).Chain
}

// checkpoint is a state of that release, which names no owner.
func (releasedMachine) checkpoint() vsaauth.Checkpoint {
	key := authtest.Account("https://vsa.invalid").KeyFor("refresh-0")
	return vsaauth.Checkpoint{Record: vsaauth.Record{Key: key, Generation: 1, RefreshToken: "refresh-1"}}
}

func (m releasedMachine) sent(want string) {
	m.t.Helper()
	var got string
	for _, request := range m.sim.Requests() {
		form, err := url.ParseQuery(request.Body)
		authtest.Must(m.t, err)
		got += form.Get("refresh_token")
	}
	authtest.Equal(m.t, "the tokens sent", got, want)
}

func (m releasedMachine) refuses(chain *vsaauth.Chain) {
	m.t.Helper()
	_, err := chain.Token(m.t.Context())
	authtest.Mentions(m.t, err, vsaauth.ErrOtherOwner.Error())
	m.sent("")
}

func TestReleasedStoresGoOn(t *testing.T) {
	for name, test := range map[string]struct{ fixture, bootstrap, live string }{
		"a login":                     {"login", "", "refresh-1"},
		"a bootstrap token's chain":   {"renewed", "refresh-0", "refresh-2"},
		"the only chain in the store": {"renewed", "", "refresh-2"},
	} {
		t.Run(name, func(t *testing.T) {
			m := released(t, test.fixture)
			_, err := m.chain("", test.bootstrap).Token(t.Context())
			authtest.Must(t, err)
			m.sent(test.live)
		})
	}
}

func TestReleasedJournalsCoverALostState(t *testing.T) {
	// That release's journal of an apply is, byte for byte, a default store that has renewed.
	for _, fixture := range []string{"renewed", "journal-with-no-home"} {
		t.Run(fixture, func(t *testing.T) {
			m := released(t, fixture)
			record, err := m.chain("state", "").Rotate(t.Context(), new(m.checkpoint()))
			authtest.Must(t, err)
			authtest.Equal(t, "generation", record.Generation, 3)
			m.sent("refresh-2")
		})
	}
}

func TestReleasedLoginStartsAState(t *testing.T) {
	m := released(t, "login")
	_, err := m.chain("state", "").Rotate(t.Context(), nil)
	authtest.Must(t, err)
	m.sent("refresh-1")
	m.sim.ResetRequests()
	m.refuses(m.chain("", ""))
}

func TestReleasedJournalsAreSpentByNoOtherRun(t *testing.T) {
	t.Run("of a plan", func(t *testing.T) {
		m := released(t, "journal-of-a-plan")
		m.refuses(m.chain("", ""))
		m.refuses(m.chain("", "refresh-0"))
		record, err := m.chain("state", "").Current(t.Context())
		authtest.Must(t, err)
		authtest.Equal(t, "what status shows", record.RefreshToken, "refresh-1")
	})
	t.Run("of an apply, after one plan", func(t *testing.T) {
		m := released(t, "renewed")
		_, _, err := m.chain("state", "").Reconcile(t.Context(), m.checkpoint())
		authtest.Must(t, err)
		m.refuses(m.chain("", ""))
	})
	t.Run("with no home", func(t *testing.T) {
		m := released(t, "journal-with-no-home")
		m.refuses(m.chain("", "refresh-0"))
	})
}

// The same files are left by a new machine that has planned once and not yet renewed.
func TestReleasedCopyIsConfirmedByTheState(t *testing.T) {
	m := released(t, "journal-of-a-plan")
	_, _, err := m.chain("", "").Reconcile(t.Context(), m.checkpoint())
	authtest.Must(t, err)
	_, err = m.chain("", "").Token(t.Context())
	authtest.Must(t, err)
	m.sent("refresh-1")
}

func TestReleasedRescueFileGoesOnlyToItsStore(t *testing.T) {
	m := released(t, "rescue")
	m.refuses(m.chain("", "refresh-0"))
	m.refuses(m.chain(tfcli.FileURL(t.TempDir()), "refresh-0"))
	_, err := m.chain("state", "refresh-0").Rotate(t.Context(), nil)
	authtest.Mentions(t, err, vsaauth.ErrOtherOwner.Error())

	_, err = m.chain(tfcli.FileURL(m.store), "refresh-0").Token(t.Context())
	authtest.Must(t, err)
	m.sent("refresh-2")
}
