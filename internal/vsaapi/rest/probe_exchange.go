package rest

import (
	"context"
	"encoding/json"
	"reflect"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Exchange is one request and its reply, as they crossed the wire.
type Exchange struct {
	Method, Route string
	// Reply has no status when none came.
	Reply vsahttp.Reply
	// Data is the envelope's result, or nil.
	Data json.RawMessage
	Err  error
}

type observerKey struct{}

// Observe returns a context under which hear is told of every exchange, perhaps from several goroutines at once.
func Observe(ctx context.Context, hear func(Exchange)) context.Context {
	return context.WithValue(ctx, observerKey{}, func(exchange Exchange) {
		hear(exchange)
		tellObserver(ctx, exchange)
	})
}

func tellObserver(ctx context.Context, exchange Exchange) {
	if hear, ok := ctx.Value(observerKey{}).(func(Exchange)); ok {
		hear(exchange)
	}
}

// Shape returns the JSON type of the result, or "none", and the fields of one that is an object.
func (e Exchange) Shape() (jsonType string, fields []FieldShape) {
	if len(e.Data) == 0 {
		return "none", nil
	}
	shapes := fieldShapes{fields: map[string]*FieldShape{}}
	if jsonType = jsonTypeOf(e.Data); jsonType == "object" {
		shapes.object("", reflect.TypeFor[struct{}](), e.Data)
	}
	return jsonType, shapes.sorted()
}
