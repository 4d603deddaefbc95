package vsaauth_test

import (
	"context"
	"os"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

func briefSave(o *vsaauth.ChainOptions) { o.Patience.Save = 10 * time.Millisecond }

func TestBrokenStoreSpendsNothing(t *testing.T) {
	for _, step := range []storetest.Step{storetest.Load, storetest.Lock, storetest.LastAttempt, storetest.MarkAttempt} {
		t.Run(string(step), func(t *testing.T) {
			w := newWorld(t)
			is(t, w.failure(w.chain(through(storetest.Failing(step, 0)))), storetest.ErrInjected)
			w.asked(0)
		})
	}
}

func TestSaveKeepsTryingWithTheRescueFileInPlace(t *testing.T) {
	w := newWorld(t)
	saves := 0
	w.token(w.chain(through(storetest.Failing(storetest.Save, 3)), at(storetest.Save, func() {
		if saves++; saves > 1 {
			w.liveIn(w.rescue)
		}
	})))
	authtest.Equal(t, "saves", saves, 4)
	w.liveIn(w.store)
	must(t, w.warned())
}

func TestRescueFileIsNamedAndMovedOver(t *testing.T) {
	w := newWorld(t)
	w.expired()
	broken := storetest.Intercept(w.rescue, storetest.Failing(storetest.Save, 0))
	rescued := w.token(w.chain(briefSave, through(storetest.Failing(storetest.Save, 0)), func(o *vsaauth.ChainOptions) {
		o.Rescue = []vsaauth.Store{broken, w.rescue}
	}))
	mentions(t, w.warned(), "rescue file in "+w.rescue.Location(w.key()), storetest.ErrInjected.Error(), w.store.Location(w.key()))

	otherMachine := w.failure(w.chain(noRescue))
	mentions(t, otherMachine, "was not sent", "That run named a rescue file")
	w.asked(2)
	authtest.Equal(t, "the next run's token", w.token(w.chain()), rescued)
	w.liveIn(w.store)
	w.spent(2)
}

func TestHangingStoreLeavesTimeForTheRescueFile(t *testing.T) {
	w := newWorld(t)
	hanging := through(func(ctx context.Context, step storetest.Step, perform func() error) error {
		if step == storetest.Save {
			<-ctx.Done()
			return ctx.Err()
		}
		return perform()
	})
	w.token(w.chain(briefSave, hanging, func(o *vsaauth.ChainOptions) { o.Patience.Attempt = time.Second }))
	w.liveIn(w.rescue)
}

func TestTokenThatIsOnlyInMemoryIsOfferedAgain(t *testing.T) {
	w := newWorld(t)
	checkpoint := w.expired()
	broken := true
	chain := w.chain(briefSave, noRescue, through(func(_ context.Context, step storetest.Step, perform func() error) error {
		if broken && step == storetest.Save {
			return storetest.ErrInjected
		}
		return perform()
	}))
	token := w.token(chain)
	mentions(t, w.warned(), "neither in the token store", "terraform-provider-vsa login")

	forState := w.reconcile(chain, checkpoint)
	authtest.Equal(t, "the token for state", forState.AccessToken, token)
	broken = false
	_, err := chain.Current(t.Context())
	must(t, err)
	w.liveIn(w.store)
}

func TestDamagedRescueFileIsNamed(t *testing.T) {
	w := newWorld(t)
	record := w.expired()
	must(t, w.rescue.Save(t.Context(), record))
	must(t, os.Truncate(recordFile(w.rescue, record), 40))
	w.token(w.chain())
	mentions(t, w.warned(), "passed over", recordFile(w.rescue, record))
}
