package vsasim

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"slices"
	"strconv"
	"time"
)

const (
	codeLifetime         = 5 * time.Minute
	accessTokenLifetime  = 30 * time.Minute
	refreshTokenLifetime = 60 * 24 * time.Hour
)

// session is what a bearer token stands for.
type session struct {
	// consent numbers the consent that the token grew from. A personal access token's session has none.
	consent    int
	expires    time.Time
	seenAlarms map[string]bool
}

type refreshGrant struct {
	consent int
	expires time.Time
}

// tokens holds every live credential. The server's lock guards it.
type tokens struct {
	clock    *clock
	codes    map[string]time.Time
	sessions map[string]*session
	refresh  map[string]refreshGrant
	// spent holds the consent of each refresh token that has been redeemed.
	spent     map[string]int
	consents  int
	replays   int
	rotations int
	secrets   map[string]bool
}

func newTokens(clock *clock) *tokens {
	t := &tokens{
		clock:    clock,
		codes:    map[string]time.Time{},
		sessions: map[string]*session{},
		refresh:  map[string]refreshGrant{},
		spent:    map[string]int{},
		secrets:  map[string]bool{},
	}
	t.remember(ClientSecret, Password, PersonalAccessToken, agentCredentialPassword)
	return t
}

func (t *tokens) remember(secrets ...string) {
	for _, secret := range secrets {
		if secret != "" {
			t.secrets[secret] = true
		}
	}
}

// mint returns a secret that this server has never seen.
func (t *tokens) mint(generate func() string) string {
	for {
		if secret := generate(); !t.secrets[secret] {
			t.remember(secret)
			return secret
		}
	}
}

func randomBytes(n int) []byte {
	random := make([]byte, n)
	_, _ = rand.Read(random) // It never fails.
	return random
}

func hexDigits(n int) func() string {
	return func() string { return hex.EncodeToString(randomBytes(n / 2)) }
}

func eightDigits() string {
	return strconv.FormatUint(1e7+binary.BigEndian.Uint64(randomBytes(8))%9e7, 10)
}

func (t *tokens) newCode() string {
	code := t.mint(hexDigits(32))
	t.codes[code] = t.clock.Now().Add(codeLifetime)
	return code
}

func (t *tokens) spendCode(code string) bool {
	expires := t.codes[code]
	delete(t.codes, code)
	return t.clock.Now().Before(expires)
}

func (t *tokens) newConsent(switches Switches) int {
	if switches.ConsentEndsEarlierTokens {
		clear(t.refresh)
		t.endSessions(func(s *session) bool { return s.consent != 0 })
	}
	t.consents++
	return t.consents
}

func (t *tokens) newSession(consent int) *session {
	return &session{consent: consent, expires: t.clock.Now().Add(accessTokenLifetime), seenAlarms: map[string]bool{}}
}

func (t *tokens) newAccessToken(s *session) string {
	token := t.mint(eightDigits)
	t.sessions[token] = s
	return token
}

func (t *tokens) endSessions(matches func(*session) bool) {
	maps.DeleteFunc(t.sessions, func(_ string, s *session) bool { return matches(s) })
}

func (t *tokens) newRefreshToken(consent int) string {
	token := t.mint(hexDigits(64))
	t.refresh[token] = refreshGrant{consent, t.clock.Now().Add(refreshTokenLifetime)}
	return token
}

func (t *tokens) isLiveRefreshToken(token string) bool {
	return t.clock.Now().Before(t.refresh[token].expires)
}

func (t *tokens) spendRefreshToken(token string, switches Switches) (consent int, ok bool) {
	if replayed, spent := t.spent[token]; spent {
		t.replays++
		if switches.ReplayEndsChain {
			maps.DeleteFunc(t.refresh, func(_ string, grant refreshGrant) bool { return grant.consent == replayed })
			t.endSessions(func(s *session) bool { return s.consent == replayed })
		}
	}
	if !t.isLiveRefreshToken(token) {
		return 0, false
	}
	consent = t.refresh[token].consent
	delete(t.refresh, token)
	t.spent[token] = consent
	t.rotations++
	if switches.RefreshEndsAccessTokens {
		t.endSessions(func(s *session) bool { return s.consent == consent })
	}
	return consent, true
}

// IssueRefreshToken returns a bootstrap token, as a finished consent would.
func (s *Server) IssueRefreshToken() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tokens.newRefreshToken(s.tokens.newConsent(s.switches))
}

// IssueAccessToken returns a 30-minute bearer token that belongs to no consent.
func (s *Server) IssueAccessToken() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tokens.newAccessToken(s.tokens.newSession(0))
}

// IsLiveRefreshToken reports whether a refresh with that token would succeed.
func (s *Server) IsLiveRefreshToken(token string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tokens.isLiveRefreshToken(token)
}

// Rotations is the number of refresh tokens spent, whether or not the reply arrived.
func (s *Server) Rotations() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tokens.rotations
}

// Replays is the number of times that a spent refresh token was sent again.
func (s *Server) Replays() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tokens.replays
}

// ExpireAccessTokens ends every access token and personal access token session, without moving the clock.
func (s *Server) ExpireAccessTokens() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.tokens.sessions)
}

// RevokeRefreshTokens ends every refresh token, as the console's OAuth Clients page does. Access tokens live on.
func (s *Server) RevokeRefreshTokens() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.tokens.refresh)
}

// Secrets lists every code, token, secret and password that the server has issued or read, wrong ones included.
func (s *Server) Secrets() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.tokens.secrets))
}
