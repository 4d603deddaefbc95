package rest

import (
	"context"
	"iter"
)

// Collection is the objects of one kind. Each method is described where collection implements it.
//
// It is an interface for the build's sake: Go compiles a generic struct's methods
// again, for each kind, in every package that can reach the client.
type Collection[T any] interface {
	Noun() string
	ListRoute() string
	ItemRoute() string
	Key(row T) string
	Name(row T) string
	Named(name string) Where[T]
	Under(list string) Collection[T]
	OwnedBy(owner func(context.Context) error) Collection[T]
	Unkeyed() Collection[T]
	Inferring(infer func(*T)) Collection[T]

	// Reads that always ask VSA.
	List(ctx context.Context, filters ...Where[T]) ([]T, error)
	Stream(ctx context.Context, filters ...Where[T]) iter.Seq2[T, error]
	Get(ctx context.Context, key string) (T, error)
	Reader(key string) func(context.Context) error
	One(ctx context.Context, sought string, filters ...Where[T]) (T, error)

	// Reads that several callers may share.
	GetCached(ctx context.Context, key string, expected func(T) bool) (T, error)
	ListCached(ctx context.Context, filters ...Where[T]) ([]T, error)
	ListSince(ctx context.Context, since Moment) ([]T, error)
	GetEachCached(ctx context.Context) iter.Seq2[T, error]
	Resolve(ctx context.Context, keyOrName string) (string, error)
	Holder(ctx context.Context, like ...Where[T]) (string, error)
	TryBatched(ctx context.Context, where Where[T]) ([]T, bool)
	ListBatched(ctx context.Context, filters ...Where[T]) ([]T, error)
	GetRow(ctx context.Context, key string) (T, error)

	// Writes.
	Create(ctx context.Context, made Creation[T]) (string, error)
	CreateNamed(ctx context.Context, r Request, object T, details ...func(T) Text) (string, error)
	Edit(ctx context.Context, key string, change Change[T], send func(Draft[T]) error) error
	EditContended(ctx context.Context, key string, change Change[T], send func(Draft[T]) error) error
	AddContended(ctx context.Context, key string, add func() error, shows func(T) bool) error
	Redraft(ctx context.Context, d Draft[T]) (Draft[T], error)
	PutRequest(d Draft[T], withheld ...string) Request
	PutClearing(ctx context.Context, d Draft[T], references func(*T) []*Field[ID], build func(Draft[T]) (Request, error)) error
	Delete(ctx context.Context, key string) error
	DeleteWith(ctx context.Context, key string, r Request) error
	Lock(key string) (unlock func())
	LockObject(ctx context.Context, key string, exclusive bool) (unlock func())
	NamesChanged()
	StartsWith(rows ...T)

	// Reads that follow a write.
	ReadBack(ctx context.Context, key string, expected func(T) bool) (T, error)
	Prefetch(ctx context.Context, key string) (found bool)
	Await(ctx context.Context, key string) (T, error)
	AwaitRow(ctx context.Context, key string, expected func(T) bool) (T, error)
	AwaitNewcomer(ctx context.Context, made Creation[T], before []T, patience int) (key string, err error)

	client() *Client
	probeTarget() ProbeTarget
}
