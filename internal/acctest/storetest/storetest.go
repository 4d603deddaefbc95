// Package storetest has the contract of every token store. It also lets a test come
// between a chain and its store, so that the product needs no fault hooks.
package storetest

import (
	"context"
	"errors"
	"sync/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Step names a call to a store.
type Step string

// The steps of a renewal, and of a login.
const (
	Load        Step = "Load"
	Lock        Step = "Lock"
	LastAttempt Step = "LastAttempt"
	MarkAttempt Step = "MarkAttempt"
	Save        Step = "Save"
	Unlock      Step = "Unlock"
	MarkLogin   Step = "MarkLogin"
)

// ErrInjected is the failure that Failing gives.
var ErrInjected = errors.New("the test broke the store")

// Interceptor runs in place of each step. It may call perform, which is the step itself.
type Interceptor func(ctx context.Context, step Step, perform func() error) error

// Failing returns an Interceptor under which a step fails that many times, or always if times is zero.
func Failing(broken Step, times int64) Interceptor {
	var calls atomic.Int64
	return func(_ context.Context, step Step, perform func() error) error {
		if step == broken && (times == 0 || calls.Add(1) <= times) {
			return ErrInjected
		}
		return perform()
	}
}

// Intercept returns a store whose steps go through around.
func Intercept(store vsaauth.Store, around Interceptor) vsaauth.Store {
	return intercepted{Store: store, around: around}
}

type intercepted struct {
	vsaauth.Store
	around Interceptor
}

func fetch[T any](ctx context.Context, s intercepted, step Step, key vsaauth.Key, method func(context.Context, vsaauth.Key) (T, error)) (T, error) {
	var value, none T
	err := s.around(ctx, step, func() (err error) {
		value, err = method(ctx, key)
		return err
	})
	if err != nil {
		return none, err
	}
	return value, nil
}

func (s intercepted) Load(ctx context.Context, key vsaauth.Key) (vsaauth.Record, error) {
	return fetch(ctx, s, Load, key, s.Store.Load)
}

func (s intercepted) LastAttempt(ctx context.Context, key vsaauth.Key) (vsaauth.Attempt, error) {
	return fetch(ctx, s, LastAttempt, key, s.Store.LastAttempt)
}

func (s intercepted) Lock(ctx context.Context, key vsaauth.Key) (func(), error) {
	unlock, err := fetch(ctx, s, Lock, key, s.Store.Lock)
	if err != nil {
		return nil, err
	}
	return func() {
		_ = s.around(ctx, Unlock, func() error { unlock(); return nil })
	}, nil
}

func (s intercepted) Save(ctx context.Context, record vsaauth.Record) error {
	return s.around(ctx, Save, func() error { return s.Store.Save(ctx, record) })
}

func (s intercepted) MarkAttempt(ctx context.Context, key vsaauth.Key, attempt vsaauth.Attempt) error {
	return s.around(ctx, MarkAttempt, func() error { return s.Store.MarkAttempt(ctx, key, attempt) })
}

func (s intercepted) MarkLogin(ctx context.Context, key vsaauth.Key) error {
	return s.around(ctx, MarkLogin, func() error { return s.Store.MarkLogin(ctx, key) })
}
