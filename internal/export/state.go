package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// stateFile is the part of Terraform's state, in format 4, that says what is managed.
type stateFile struct {
	Version   int
	Lineage   string
	Encrypted json.RawMessage `json:"encrypted_data"`
	Resources []struct {
		Module, Mode, Type, Name string
		Instances                []instance
	}
}

// instance is one object in a state.
type instance struct {
	IndexKey      json.RawMessage `json:"index_key"`
	SchemaVersion int64           `json:"schema_version"`
	Deposed       string
	Attributes    json.RawMessage
	Private       []byte

	kind    *provider.Type
	address address
	// plain is false in a module, and under count or for_each, where no exported block is.
	plain, inRoot bool
	// texts are the attributes that are strings.
	texts map[string]string
}

func (i *instance) key() key { return keyOf(i.kind, i.texts["id"]) }

var errEncrypted = errors.New("it is encrypted")

// parseState never quotes the state, which holds secrets.
func parseState(data []byte) (state stateFile, err error) {
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return state, nil
	case json.Unmarshal(data, &state) != nil:
		return state, errors.New("it is not JSON in the form of a state")
	case state.Encrypted != nil:
		return state, errEncrypted
	case state.Version != 4:
		return state, errors.New("it is not a state in format 4")
	}
	return state, nil
}

// instances returns those of this provider's types.
func (s stateFile) instances() (all []*instance) {
	for _, resource := range s.Resources {
		for _, one := range resource.Instances {
			if one.kind = kindNamed(resource.Type); one.kind == nil {
				continue
			}
			one.address = address{resource.Mode == "data", resource.Type, resource.Name}
			one.inRoot = resource.Module == ""
			one.plain = one.inRoot && one.IndexKey == nil && one.Deposed == ""
			_ = json.Unmarshal(one.Attributes, &one.texts) // It passes over the attributes of other types.
			all = append(all, &one)
		}
	}
	return all
}

func readStateFile(flag, path string) (stateFile, error) {
	var state stateFile
	data, err := os.ReadFile(path)
	if err == nil {
		state, err = parseState(data)
	}
	if err == nil && state.Version == 0 {
		err = errors.New("it is empty")
	}
	if err != nil {
		return state, advice.Errorf("%s: cannot read %s: %w", flag, path, err).Next("Give a file that `terraform state pull` wrote.")
	}
	return state, nil
}

// folderState reads the state of the folder's selected workspace.
func (r *run) folderState(ctx context.Context) (state stateFile, err error) {
	if r.FolderState != "" {
		return readStateFile("--folder-state", r.FolderState)
	}
	data := config.DataFolder(r.Getenv)
	if !filepath.IsAbs(data) {
		data = filepath.Join(r.Dir, data)
	}
	if !r.folder.hasBackend {
		selected, _ := os.ReadFile(filepath.Join(data, "environment")) // The default workspace has none.
		state, err = readLocalState(r.Dir, cmp.Or(r.Getenv("TF_WORKSPACE"), strings.TrimSpace(string(selected)), "default"))
	} else if _, err := os.Stat(data); err != nil && !r.folder.mayManage {
		return state, nil // Nothing has been applied from here, and nothing could have been.
	}
	if r.folder.hasBackend || errors.Is(err, errEncrypted) {
		state, err = pullState(ctx, r.Dir)
	}
	if err != nil {
		return state, advice.Errorf("cannot read the state of %s, which says what is managed already: %w", r.Dir, err).
			Next("Run `terraform init` there, or save the output of `terraform state pull` and give it with --folder-state.")
	}
	return state, nil
}

func readLocalState(dir, workspace string) (stateFile, error) {
	if workspace != "default" {
		dir = filepath.Join(dir, "terraform.tfstate.d", workspace)
	}
	data, err := os.ReadFile(filepath.Join(dir, "terraform.tfstate")) //nolint:gosec // The user names the folder and the workspace.
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return stateFile{}, err
	}
	return parseState(data)
}

// pullState asks each CLI in turn, since only they can read a backend.
func pullState(ctx context.Context, dir string) (stateFile, error) {
	var failure error
	for _, cli := range []string{"terraform", "tofu"} {
		pull := exec.CommandContext(ctx, cli, "state", "pull", "-no-color")
		pull.Dir = dir
		data, err := pull.Output()
		if err == nil {
			return parseState(data)
		}
		if exit, ran := errors.AsType[*exec.ExitError](err); ran && failure == nil {
			failure = fmt.Errorf("%s state pull failed: %s", cli, strings.Join(strings.Fields(string(exit.Stderr)), " "))
		}
	}
	return stateFile{}, cmp.Or(failure, errors.New("neither terraform nor tofu is on PATH"))
}
