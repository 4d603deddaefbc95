package config

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// DataFolder is where Terraform keeps its working files for the current folder.
func DataFolder(getenv func(string) string) string {
	return cmp.Or(getenv("TF_DATA_DIR"), ".terraform")
}

// workspace stands for one state, which Terraform never names to a provider: the working folder and its selected workspace.
func (in Input) workspace() string {
	folder, _ := os.Getwd()
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		folder = resolved
	}
	selected, _ := os.ReadFile(filepath.Join(DataFolder(in.Getenv), "environment"))
	return folder + "#" + cmp.Or(in.Getenv("TF_WORKSPACE"), strings.TrimSpace(string(selected)), "default")
}
