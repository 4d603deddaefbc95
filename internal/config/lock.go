package config

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

func noLock(context.Context, string) (func(), error) { return func() {}, nil }

// sharedLock locks in the token store. Any way to sign in may name one for that, and OAuth also has the default store.
func (in Input) sharedLock(method *Method, server vsahttp.Server) func(context.Context, string) (func(), error) {
	var store vsaauth.Store
	// "state" opens no store. OAuth reports a bad address where it makes its chain, and the other ways do without.
	if address := in.Text(TokenStore); address != "" {
		store, _ = tokenstore.Open(address)
	} else if method == WithOAuth {
		store, _ = tokenstore.Default()
	}
	if store == nil {
		return noLock
	}
	return func(ctx context.Context, name string) (func(), error) {
		return store.LockNamed(ctx, string(server)+" "+name)
	}
}
