package vsasim

import (
	"encoding/json"
	"errors"
	"net/http"
	"time"
)

const controlPrefix = "/_sim/"

// Stats summarise the request log.
type Stats struct {
	Requests        int            `json:"requests"`
	ByMethod        map[string]int `json:"by_method"`
	PeakConcurrency int            `json:"peak_concurrency"`
	Rotations       int            `json:"rotations"`
	ClockOffset     string         `json:"clock_offset"`
}

// Stats returns the current figures.
func (s *Server) Stats() Stats {
	stats := Stats{
		ByMethod:        map[string]int{},
		PeakConcurrency: s.PeakConcurrency(),
		Rotations:       s.Rotations(),
		ClockOffset:     s.Offset().String(),
	}
	for _, request := range s.Requests() {
		stats.Requests++
		stats.ByMethod[request.Method]++
	}
	return stats
}

// controlRoutes let another process do what a test does through the Server's methods. Remote is their client.
func (s *Server) controlRoutes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /_sim/api", s.serveAPICall)
	mux.Handle("POST /_sim/token", query(s.IssueRefreshToken))
	mux.Handle("POST /_sim/expire", action(s.ExpireAccessTokens))
	mux.Handle("POST /_sim/revoke", action(s.RevokeRefreshTokens))
	mux.Handle("POST /_sim/advance", command(s.advanceBy))
	mux.Handle("GET /_sim/scopes", query(s.ScopeMembers))
	mux.Handle("GET /_sim/stats", query(s.Stats))
	mux.Handle("DELETE /_sim/stats", action(s.ResetRequests))
	mux.Handle("POST /_sim/faults", command(s.injectChecked))
	mux.Handle("DELETE /_sim/faults", action(s.ClearFaults))
	mux.Handle("GET /_sim/switches", query(func() []string { return s.Switches().Names() }))
	mux.Handle("PUT /_sim/switches", command(s.setSwitchesByName))
	mux.Handle("POST /_sim/machines", command(s.installAgent))
	return mux
}

func (s *Server) advanceBy(duration string) error {
	by, err := time.ParseDuration(duration)
	if err != nil {
		return err
	}
	if by < 0 {
		return errors.New("the clock only moves forward")
	}
	s.Advance(by)
	return nil
}

func (s *Server) injectChecked(fault Fault) error {
	switch {
	case fault.Status != 0 && (fault.Status < 200 || fault.Status > 599):
		return errors.New("a fault's status must be from 200 to 599")
	case fault.Status == 0 && !fault.Drop && fault.Delay <= 0:
		return errors.New("a fault needs a status, a delay or a drop")
	}
	s.Inject(fault)
	return nil
}

func (s *Server) setSwitchesByName(list string) error {
	switches, err := ParseSwitches(list)
	if err == nil {
		s.SetSwitches(switches)
	}
	return err
}

func action(do func()) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		do()
		w.WriteHeader(http.StatusNoContent)
	}
}

func query[T any](get func() T) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentTypeJSON)
		_ = json.NewEncoder(w).Encode(get())
	}
}

func command[T any](do func(T) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		argument, err := argumentOf[T](w, r)
		if err == nil {
			err = do(argument)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.WriteHeader(http.StatusNoContent)
	}
}

func argumentOf[T any](w http.ResponseWriter, r *http.Request) (argument T, err error) {
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&argument)
	return argument, err
}
