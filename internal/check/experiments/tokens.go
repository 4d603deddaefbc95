package experiments

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// SpareLogins are two consents to an OAuth client that nothing else uses, given one after the other.
// Only their tokens are ever spent or replayed here.
type SpareLogins struct {
	client        *vsaauth.OAuth
	first, second vsaauth.Record
	// stateEchoed is Unknown if the user pasted only the codes.
	stateEchoed Result
}

// SignInTwice makes the spare logins, whose tokens are kept nowhere. consent
// returns the code, and as much as it knows of the address that the browser ended on.
func SignInTwice(ctx context.Context, client *vsaauth.OAuth, consent func(state string) (code, address string, err error)) (*SpareLogins, error) {
	spare := &SpareLogins{client: client, stateEchoed: Unknown}
	for _, login := range []*vsaauth.Record{&spare.first, &spare.second} {
		state := rand.Text()
		code, address, err := consent(state)
		if err != nil {
			return nil, err
		}
		if strings.Contains(address, state) {
			spare.stateEchoed = Yes
		} else if strings.Contains(address, "?") && spare.stateEchoed == Unknown {
			spare.stateEchoed = No
		}
		if *login, err = client.ExchangeCode(ctx, code); err != nil {
			return nil, err
		}
	}
	return spare, nil
}

const errNoSpare = unanswerable("it needs --spare-client-id")

// tokens is a token route's reply.
type tokens struct {
	Access  rest.Text `json:"access_token"`
	Refresh rest.Text `json:"refresh_token"`
}

// redeem sends a refresh token once. A refusal is no error.
func redeem(ctx context.Context, client *vsaauth.OAuth, refreshToken string) (reply vsahttp.Reply, got tokens, err error) {
	form := url.Values{
		"grant_type": {"refresh_token"}, "refresh_token": {refreshToken},
		"client_id": {client.ClientID}, "client_secret": {client.ClientSecret}, "redirect_uri": {client.RedirectURI},
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, cmp.Or(client.TokenURL, client.Server.API("/token")), strings.NewReader(form.Encode()))
	if err != nil {
		return reply, got, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if reply, err = client.Transport.ForTokens(0).Send(request); err != nil {
		return reply, got, err
	}
	_ = json.Unmarshal(reply.Body, &got) // A refusal holds no tokens, whatever its form.
	if got.Access == "" && reply.Status != http.StatusBadRequest && reply.Status != http.StatusUnauthorized {
		err = fmt.Errorf("the token route answered with status %d and no token", reply.Status)
	}
	return reply, got, err
}

func (l *Lab) tokenRoutesMoved(ctx context.Context) (bool, error) {
	documented := vsaauth.OAuth{Account: vsaauth.Account{Server: l.Server}, Transport: l.Transport, Now: time.Now}
	moved, _ := twice(func() error { return documented.ProbeRoutes(ctx) }, func(err error) bool { return errors.Is(err, vsaauth.ErrNoTokenRoute) })
	return moved, nil
}

// refusal is the reply to a refresh token that was never issued, which belongs to no chain and so can end none.
func (l *Lab) refusal(ctx context.Context) (vsahttp.Reply, error) {
	return l.tokenRefusal.get(func() (vsahttp.Reply, error) {
		client := l.OAuth
		if l.Spare != nil {
			client = l.Spare.client
		}
		if client == nil {
			return vsahttp.Reply{}, unanswerable("it needs OAuth as the sign-in, or --spare-client-id")
		}
		reply, _, err := redeem(ctx, client, strings.Repeat("0", 64))
		if err == nil && reply.Status == http.StatusUnauthorized && len(reply.Body) > 0 && !strings.Contains(string(reply.Body), "invalid_grant") {
			err = unanswerable("the token route turned away the client, not the token")
		}
		return reply, err
	})
}

func (l *Lab) bareTokenErrors(ctx context.Context) (bool, error) {
	reply, err := l.refusal(ctx)
	return len(reply.Body) == 0, err
}

func (l *Lab) grantErrors401(ctx context.Context) (bool, error) {
	reply, err := l.refusal(ctx)
	return reply.Status == http.StatusUnauthorized, err
}

func (l *Lab) stateNotEchoed(context.Context) (bool, error) {
	switch {
	case l.Spare == nil:
		return false, errNoSpare
	case l.Spare.stateEchoed == Unknown:
		return false, unanswerable("only the code was pasted, not the whole address")
	}
	return l.Spare.stateEchoed == No, nil
}

// admits reports whether an access token gets past the sign-in.
func (l *Lab) admits(ctx context.Context, transport *vsahttp.Transport, accessToken string) (bool, error) {
	return l.admitsTo(ctx, currentUserRoute, transport, accessToken)
}

// environmentNeedsNoSignIn sends a token that was never issued.
func (l *Lab) environmentNeedsNoSignIn(ctx context.Context) (bool, error) {
	return l.admitsTo(ctx, "/environment", l.Transport, strings.Repeat("0", 64))
}

func (l *Lab) admitsTo(ctx context.Context, route string, transport *vsahttp.Transport, accessToken string) (bool, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, l.Server.API(route), nil)
	if err != nil {
		return false, err
	}
	request.Header.Set("Authorization", "Bearer "+accessToken)
	request.Close = true
	reply, err := transport.Send(request)
	if err == nil && (reply.Status >= http.StatusInternalServerError || reply.Transient()) {
		err = reply.Foreign(accessToken)
	}
	return reply.Status != http.StatusUnauthorized, err
}

func (l *Lab) consentEndsEarlierTokens(ctx context.Context) (bool, error) {
	if l.Spare == nil {
		return false, errNoSpare
	}
	_, got, err := redeem(ctx, l.Spare.client, l.Spare.first.RefreshToken)
	return got.Access == "", err
}

// renewSpare spends the second login's refresh token, once its access token is known to work.
func (l *Lab) renewSpare(ctx context.Context) (tokens, error) {
	return l.renewal.get(func() (tokens, error) {
		if l.Spare == nil {
			return tokens{}, errNoSpare
		}
		if works, err := l.admits(ctx, l.Transport, l.Spare.second.AccessToken); !works || err != nil {
			return tokens{}, cmp.Or(err, error(unanswerable("the spare login's access token has ended")))
		}
		_, got, err := redeem(ctx, l.Spare.client, l.Spare.second.RefreshToken)
		if err == nil && got.Access == "" {
			err = unanswerable("VSA refused the spare login's refresh token")
		}
		return got, err
	})
}

func (l *Lab) refreshEndsAccessTokens(ctx context.Context) (bool, error) {
	if _, err := l.renewSpare(ctx); err != nil {
		return false, err
	}
	works, err := l.admits(ctx, l.Transport, l.Spare.second.AccessToken)
	return !works, err
}

func (l *Lab) replayEndsChain(ctx context.Context) (bool, error) {
	successor, err := l.renewSpare(ctx)
	if err != nil {
		return false, err
	}
	if _, again, err := redeem(ctx, l.Spare.client, l.Spare.second.RefreshToken); err != nil || again.Access != "" {
		return false, cmp.Or(err, error(unanswerable("a refresh token works more than once on this server")))
	}
	_, got, err := redeem(ctx, l.Spare.client, string(successor.Refresh))
	return got.Access == "", err
}
