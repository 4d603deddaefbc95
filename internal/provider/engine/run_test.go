package engine

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func TestARefusalIsRaisedOnceByWhicheverComesSecond(t *testing.T) {
	room := ObjectOf("room", "A")
	refuse := func(run *Run, diags *diag.Diagnostics) {
		run.RefuseIfRemoved(diags, room, func() (string, string) { return "no", "" })
	}
	destroy := func(run *Run, diags *diag.Diagnostics) { run.Note(diags, ObjectOf("room", "a"), Destroyed) }
	for _, steps := range [][]func(*Run, *diag.Diagnostics){{refuse, destroy, refuse}, {destroy, refuse, destroy}} {
		run := NewRun(Command{}, never)
		for i, step := range steps {
			var diags diag.Diagnostics
			step(run, &diags)
			equal(t, fmt.Sprint("step ", i, " is refused"), diags.HasError(), i == 1)
		}
	}
}

func TestACreateIsRefusedOnlyInWhatProvesToBeAPlan(t *testing.T) {
	var first, later, planned diag.Diagnostics
	run := NewRun(Command{}, never)
	run.refuseCreate(&first, "taken", "")
	equal(t, "errors and warnings before a refresh", fmt.Sprint(first.ErrorsCount(), first.WarningsCount()), "0 1")
	run.Note(&later, anyObject, Refreshed)
	equal(t, "the refresh", errorsIn(later), "taken")
	NewRun(Command{OnlyPlans: true}, never).refuseCreate(&planned, "taken", "")
	equal(t, "terraform plan", errorsIn(planned), "taken")
}

func TestClaimsCollideInEitherOrder(t *testing.T) {
	create, edited := claim{intent: taking}, claim{intent: taking, arguments: "edited"}
	keep, destroy, rename := claim{intent: keeping, owner: "1"}, claim{intent: destroying, owner: "1"}, claim{intent: leaving, owner: "1"}
	const twice, again = "Two resources manage %s", "This plan destroys and creates %s"
	for i, c := range []struct {
		uniqueness Uniqueness
		a, b       claim
		want       string
	}{
		{NameIsUnique, create, create, twice},
		{NameIsUnique, create, keep, twice},
		{NameIsUnique, create, destroy, again},
		{NameIsUnique, create, rename, "This plan passes the name of %s to another"},
		{NameIsUnique, claim{intent: taking, owner: "1"}, destroy, ""},
		{NamesakesAllowed, create, keep, ""},
		{NamesakesAllowed, create, destroy, again},
		{Adopts, create, destroy, again},
		{Overwrites, create, destroy, ""},
		{OverwritesEqual, create, destroy, ""},
		{OverwritesEqual, edited, destroy, again},
	} {
		r := lifecycle[shelf, boxModel, struct{}]{Meta: &Meta[shelf]{Run: NewRun(Command{}, never)}, Resource: boxResource()}
		r.Uniqueness = c.uniqueness
		forwards, _ := r.collision(c.a, c.b, false)
		backwards, _ := r.collision(c.b, c.a, false)
		equal(t, fmt.Sprint("case ", i), [2]string{forwards, backwards}, [2]string{c.want, c.want})
	}
}

func TestASlotEndsAlikeInEitherOrder(t *testing.T) {
	for _, createFirst := range []bool{true, false} {
		for _, failure := range []error{nil, errors.New("refused")} {
			var shared slot
			value := "old"
			write := func(fills bool, outcome error) error {
				return shared.write(fills, func() error {
					if outcome == nil {
						value = map[bool]string{true: "new"}[fills]
					}
					return outcome
				})
			}
			_ = write(createFirst, failure)
			equal(t, "the second write fails", write(!createFirst, nil) != nil, failure != nil)
			equal(t, "the value", value, map[bool]string{true: "new", false: "old"}[failure == nil])
		}
	}
}

func TestADeleteTriesAgainOnlyWhileOthersEnd(t *testing.T) {
	for children, want := range map[int]error{2: nil, 3: rest.ErrNotEmpty} {
		var run *Run
		others, left := 2, children
		// Each pause lets one other delete end. With none to come, the wait runs out.
		ended := false
		run = NewRun(Command{}, func(wait time.Duration) <-chan time.Time {
			if wait == deleteWait && ended {
				return nil
			}
			if ended = wait == deletePause && others > 0; ended {
				others, left = others-1, left-1
				equal(t, "another delete", run.deleteOnceEmpty(t.Context(), func() error { return nil }), nil)
			}
			over := make(chan time.Time)
			close(over)
			return over
		})
		equal(t, fmt.Sprint(children, " children"), run.deleteOnceEmpty(t.Context(), func() error {
			if left > 0 {
				return rest.ErrNotEmpty
			}
			return nil
		}), want)
	}
}

type memo struct{ data []byte }

func (m *memo) GetKey(context.Context, string) ([]byte, diag.Diagnostics) { return m.data, nil }

func (m *memo) SetKey(_ context.Context, _ string, data []byte) diag.Diagnostics {
	m.data = data
	return nil
}

func TestPrivateStateKeepsAPackagesPartBesideTheEngines(t *testing.T) {
	type own struct {
		Chosen bool `json:"chosen,omitempty"`
	}
	stored := &memo{[]byte(`{"chosen":true,"imported":true}`)}
	private := ReadPrivate(t.Context(), stored)
	private.Imported, private.Unfinished = !private.Imported, true
	private.Save(t.Context(), stored)
	equal(t, "unopened", string(stored.data), `{"chosen":true,"unfinished":true}`)

	private = ReadPrivate(t.Context(), stored)
	equal(t, "the package's part", PrivateAs[own](private).Chosen, true)
	PrivateAs[own](private).Chosen, private.Unfinished = false, false
	private.Save(t.Context(), stored)
	equal(t, "emptied", string(stored.data), "")
}
