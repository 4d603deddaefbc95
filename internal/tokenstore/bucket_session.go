package tokenstore

import (
	"context"
	"strings"
	"sync"

	"gocloud.dev/blob"
)

// session is a bucket as one set of credentials reaches it.
type session struct {
	SignIn
	opening sync.Mutex
	opened  *blob.Bucket
}

// sessionsFor looks at the environment on first use, so that opening a store touches nothing.
func sessionsFor(cloud Cloud, address bucketAddress) func() []*session {
	return sync.OnceValue(func() (sessions []*session) {
		for _, signIn := range cloud.SignIns(address.forDriver()) {
			sessions = append(sessions, &session{SignIn: signIn})
		}
		return sessions
	})
}

func (s *session) open() (*blob.Bucket, error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.opened != nil {
		return s.opened, nil
	}
	var err error
	// The credentials outlive the operation that first needs them.
	s.opened, err = s.Open(context.Background())
	return s.opened, err
}

// signedIn runs an operation with the credentials that the bucket last let in, and
// if they are refused, with each of the others. A backend's variables may be meant
// for another bucket than this one, and must not shut out credentials that work.
func (b *bucket) signedIn(operation func(*blob.Bucket) error) error {
	var refusals []string
	meaning := SignInFailed
	for _, session := range b.sessionsInOrder() {
		failure := b.try(session, operation)
		if failure == nil {
			b.accepted.Store(session)
			return nil
		}
		refused := failure.meaning == Denied || failure.meaning == SignInFailed
		// A later session's trouble must not hide why the better ones were refused.
		troubled := len(refusals) > 0 && (failure.meaning == Failed || failure.meaning == Busy)
		if !refused && !troubled {
			return failure
		}
		refusals = append(refusals, "with "+session.Name+", "+failure.text)
		if len(refusals) == 1 || failure.meaning == Busy {
			meaning = failure.meaning
		}
	}
	return &cloudError{meaning: meaning, text: strings.Join(refusals, "; ")}
}

func (b *bucket) sessionsInOrder() []*session {
	var ordered []*session
	accepted := b.accepted.Load()
	if accepted != nil {
		ordered = append(ordered, accepted)
	}
	for _, session := range b.sessions() {
		if session != accepted {
			ordered = append(ordered, session)
		}
	}
	return ordered
}

func (b *bucket) try(session *session, operation func(*blob.Bucket) error) *cloudError {
	objects, err := session.open()
	if err == nil {
		err = operation(objects)
	}
	if err == nil {
		return nil
	}
	return b.explain(err)
}
