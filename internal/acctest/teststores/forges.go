package teststores

import (
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// The passwords that the stand-ins take.
const (
	// WriterToken is a Maintainer's, or a job token of a Maintainer's pipeline.
	WriterToken = "loopback-writer-token"
	// ReaderToken is a Developer's, which reads states and neither writes nor locks them.
	ReaderToken = "loopback-reader-token"
)

var forgeEnv = []string{"TF_HTTP_USERNAME=gitlab-ci-token", "TF_HTTP_PASSWORD=" + WriterToken}

// forge holds the states of projects or owners.
type forge struct {
	mu     sync.Mutex
	owners map[string]map[string]*state
}

type state struct {
	versions map[int64][]byte
	// last is the serial that was written last.
	last   int64
	lockID string
}

type stateHandler func(w http.ResponseWriter, r *http.Request, states map[string]*state, body []byte)

func startForge(prefix string, routes func(mux *http.ServeMux, f *forge)) (*testbuckets.Server, error) {
	f, mux := &forge{owners: map[string]map[string]*state{}}, http.NewServeMux()
	routes(mux, f)
	return testbuckets.Serve(func(address string) (testbuckets.Service, error) {
		return testbuckets.Service{
			Handler: mux, Env: forgeEnv,
			StoreURL: func(owner string) string { return "http://" + address + prefix + owner + "/terraform/state/vsa-token" },
			CreateBucket: func(owner string) error {
				f.mu.Lock()
				defer f.mu.Unlock()
				f.owners[owner] = map[string]*state{}
				return nil
			},
		}, nil
	})
}

// guard signs a request in, and lets one at a time at the states, as both servers' own locks do.
func (f *forge) guard(refuse func(http.ResponseWriter, int, string), readOnlyStatus int, handle stateHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		f.mu.Lock()
		defer f.mu.Unlock()
		states := f.owners[r.PathValue("owner")]
		switch _, password, _ := r.BasicAuth(); {
		case err != nil:
			refuse(w, http.StatusBadRequest, "400 Bad request")
		case password != WriterToken && password != ReaderToken:
			refuse(w, http.StatusUnauthorized, "401 Unauthorized")
		case states == nil:
			refuse(w, http.StatusNotFound, "404 Project Not Found")
		case password == ReaderToken && r.Method != http.MethodGet:
			refuse(w, readOnlyStatus, http.StatusText(readOnlyStatus))
		default:
			handle(w, r, states, body)
		}
	}
}

func findOrCreate(states map[string]*state, r *http.Request) *state {
	name := r.PathValue("name")
	if states[name] == nil {
		states[name] = &state{versions: map[int64][]byte{}}
	}
	return states[name]
}

func refuseAsGitLab(w http.ResponseWriter, status int, message string) {
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"message": message})
}

// startGitLab follows lib/api/terraform/state.rb, Terraform::RemoteStateHandler and the unique index on a state's versions.
func startGitLab() (*testbuckets.Server, error) {
	return startForge("/api/v4/projects/", func(mux *http.ServeMux, f *forge) {
		route := func(method, suffix string, handle stateHandler) {
			mux.Handle(method+" /api/v4/projects/{owner}/terraform/state/{name}"+suffix, f.guard(refuseAsGitLab, http.StatusForbidden, handle))
		}
		route("GET", "", func(w http.ResponseWriter, r *http.Request, states map[string]*state, _ []byte) {
			switch s := states[r.PathValue("name")]; {
			case s == nil:
				refuseAsGitLab(w, http.StatusNotFound, "404 Not found")
			case len(s.versions) == 0:
				w.WriteHeader(http.StatusNoContent)
			default:
				_, _ = w.Write(s.versions[slices.Max(slices.Collect(maps.Keys(s.versions)))])
			}
		})
		route("POST", "", writeGitLabState)
		route("POST", "/lock", func(w http.ResponseWriter, r *http.Request, states map[string]*state, body []byte) {
			var lock struct{ ID string }
			s := findOrCreate(states, r)
			switch {
			case json.Unmarshal(body, &lock) != nil || lock.ID == "":
				refuseAsGitLab(w, http.StatusBadRequest, "ID is missing")
				return
			case s.lockID != "":
				w.WriteHeader(http.StatusConflict)
			default:
				s.lockID = lock.ID
			}
			_ = json.NewEncoder(w).Encode(map[string]string{"ID": s.lockID})
		})
		route("DELETE", "/lock", func(w http.ResponseWriter, r *http.Request, states map[string]*state, body []byte) {
			var lock struct{ ID string }
			_ = json.Unmarshal(body, &lock) // force-unlock sends no ID.
			if s := findOrCreate(states, r); lock.ID == "" || lock.ID == s.lockID {
				s.lockID = ""
			} else {
				w.WriteHeader(http.StatusConflict)
			}
		})
	})
}

func writeGitLabState(w http.ResponseWriter, r *http.Request, states map[string]*state, body []byte) {
	var parsed struct{ Serial *int64 }
	switch {
	case len(r.PathValue("name")) > 255:
		refuseAsGitLab(w, http.StatusBadRequest, "name must be less than 255 characters")
	case len(body) == 0:
		w.WriteHeader(http.StatusNoContent)
	case json.Unmarshal(body, &parsed) != nil:
		refuseAsGitLab(w, http.StatusUnprocessableEntity, "invalid JSON")
	case parsed.Serial == nil:
		refuseAsGitLab(w, http.StatusUnprocessableEntity, "No serial in payload")
	case findOrCreate(states, r).lockID != r.URL.Query().Get("ID"):
		// The route does not rescue StateLockedError.
		refuseAsGitLab(w, http.StatusInternalServerError, "500 Internal Server Error")
	case findOrCreate(states, r).versions[*parsed.Serial] != nil:
		refuseAsGitLab(w, http.StatusUnprocessableEntity, "PG::UniqueViolation: ERROR:  duplicate key value violates unique constraint")
	default:
		findOrCreate(states, r).versions[*parsed.Serial] = body
	}
}

var giteaName = regexp.MustCompile(`^[-_+.\w]+$`)

// startGitea follows routers/api/packages/terraform in Gitea 1.26, but for its locks.
func startGitea() (*testbuckets.Server, error) {
	refuse := func(w http.ResponseWriter, status int, message string) { http.Error(w, message, status) }
	return startForge("/api/packages/", func(mux *http.ServeMux, f *forge) {
		route := func(method string, handle stateHandler) {
			mux.Handle(method+" /api/packages/{owner}/terraform/state/{name}", f.guard(refuse, http.StatusUnauthorized, handle))
		}
		route("GET", func(w http.ResponseWriter, r *http.Request, states map[string]*state, _ []byte) {
			if s := states[r.PathValue("name")]; s == nil {
				w.WriteHeader(http.StatusNotFound)
			} else {
				_, _ = w.Write(s.versions[s.last])
			}
		})
		route("POST", func(w http.ResponseWriter, r *http.Request, states map[string]*state, body []byte) {
			var parsed struct {
				Serial  int64
				Lineage string
			}
			switch {
			case !giteaName.MatchString(r.PathValue("name")):
				refuse(w, http.StatusBadRequest, "invalid package name")
			case json.Unmarshal(body, &parsed) != nil || parsed.Serial < 1 || parsed.Lineage == "":
				refuse(w, http.StatusBadRequest, "state serial or lineage is missing")
			case findOrCreate(states, r).versions[parsed.Serial] != nil:
				refuse(w, http.StatusConflict, "package file already exists")
			default:
				s := findOrCreate(states, r)
				s.versions[parsed.Serial], s.last = body, parsed.Serial
				w.WriteHeader(http.StatusCreated)
			}
		})
	})
}
