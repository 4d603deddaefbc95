package engine

import (
	"context"
	"errors"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func TestAPlanReplacesOnlyOnEvidence(t *testing.T) {
	const anew = `id unknown; WARNING This plan replaces box "tools"`
	for name, c := range map[string]struct {
		command        Command
		refreshed, big bool
		room           Action
		to, want       string
	}{
		"no change":                         {refreshed: true, to: "a", want: `id "1"`},
		"a change, after a refresh":         {refreshed: true, to: "b", want: "replace"},
		"a change, in terraform plan":       {command: Command{OnlyPlans: true, SkipsRefresh: true}, to: "b", want: "replace"},
		"a change, perhaps in an apply":     {to: "b", want: anew},
		"the same, with no refresh":         {command: Command{SkipsRefresh: true}, to: "b", want: anew},
		"a big change, perhaps in an apply": {big: true, to: "b", want: `id "1"`},
		"a big change, with no refresh":     {command: Command{SkipsRefresh: true}, big: true, to: "b", want: "replace"},
		"unknown":                           {refreshed: true, room: Kept, to: unknown, want: `id unknown; WARNING This plan may replace box "tools"`},
		"unknown, and big":                  {refreshed: true, big: true, to: unknown, want: `id "1"`},
		"unknown, and the room is replaced": {refreshed: true, big: true, room: Replaced, to: unknown, want: "replace"},
		"unknown, and the room is gone":     {refreshed: true, room: Gone, to: unknown, want: "replace"},
	} {
		box := boxResource()
		box.Recreatable = !c.big
		p := startProcess(t, box, c.command)
		if p.Run.Note(nil, ObjectOf("room", "a"), c.room); c.refreshed {
			p.refresh()
		}
		_, got := p.plan(c.to)
		equal(t, name, got, c.want)
	}
}

func TestAnUpdateMakesAnewOnlyWhatIsSmallAndEmpty(t *testing.T) {
	const stops = `id "1"; ERROR Cannot update box "tools" `
	for name, c := range map[string]struct {
		api      shelf
		big      bool
		to, want string
	}{
		"equal":        {to: "a", want: `id "1" []`},
		"different":    {to: "b", want: `id "2" [delete 1 create in b]`},
		"big":          {big: true, to: "b", want: stops + "[]"},
		"full":         {api: shelf{contents: "nails"}, to: "b", want: stops + "[]"},
		"create fails": {api: shelf{createErr: errors.New("no")}, to: "b", want: stops + "[delete 1 create in b]"},
	} {
		box := boxResource()
		box.Recreatable, box.Holds = !c.big, func(_ context.Context, op *boxOp) (string, error) { return op.API.contents, nil }
		p := startProcess(t, box, Command{})
		*p.API = c.api
		equal(t, name, p.update(c.to), c.want)
	}
}

func TestAnEmptyFieldInARowConfirmsNothing(t *testing.T) {
	for _, wanted := range []string{"", "text"} {
		b, value, field := NewWriting(), TextValue(wanted), rest.Set(rest.Text(wanted))
		IfSet(b, "it", AsText, &value, &field)
		equal(t, "it matches, and is empty", [2]bool{b.Matches(), b.emptied}, [2]bool{true, wanted == ""})
	}
}
