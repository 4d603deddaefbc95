package engine

import (
	"errors"
	"testing"
)

func TestADeleteLeavesAFilledPlaceAfterAnotherCreateHasFailed(t *testing.T) {
	var shared place
	refused := errors.New("refused")
	for _, outcome := range []error{nil, refused} {
		if _, err := shared.fill(t.Context(), func() (string, error) { return "", outcome }); !errors.Is(err, outcome) {
			t.Fatalf("got %v, want %v", err, outcome)
		}
	}
	if err := shared.empty(func() error { return errors.New("the value was deleted") }); err != nil {
		t.Fatal(err)
	}
}

func TestACreateDoesNotFillAPlaceWhoseDeleteHasFailed(t *testing.T) {
	var shared place
	refused := errors.New("refused")
	if err := shared.empty(func() error { return refused }); !errors.Is(err, refused) {
		t.Fatal(err)
	}
	if id, err := shared.fill(t.Context(), func() (string, error) { return "1", nil }); err == nil {
		t.Fatalf("two resources now have the id %s", id)
	}
}
