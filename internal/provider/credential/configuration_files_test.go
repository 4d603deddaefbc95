package credential

import (
	"os"
	"path/filepath"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
)

func TestOutlookFindsTheCredentialInAnyModule(t *testing.T) {
	const block = `resource "vsa_credential" "this" {}`
	for name, test := range map[string]struct {
		files map[string]string
		want  bool
	}{
		"the root":         {map[string]string{"auth.tf": "\r\n" + block}, true},
		"JSON":             {map[string]string{"main.tf.json": `{"resource": {"vsa_credential": {"this": {}}}}`}, true},
		"a module":         {map[string]string{"auth/main.tofu": block, ".terraform/modules/modules.json": `{"Modules":[{"Dir":"auth"}]}`}, true},
		"an unused folder": {map[string]string{"auth/main.tf": block}, false},
		"a comment":        {map[string]string{"main.tf": "# " + block}, false},
		"a block comment":  {map[string]string{"main.tf": "/*\n" + block + "\n*/"}, false},
		"a text":           {map[string]string{"main.tf": "locals {\n  a = <<END\n" + block + "\nEND\n}"}, false},
		"a key in JSON":    {map[string]string{"main.tf.json": `{"locals": {"vsa_credential": 1}}`}, false},
		"count = 0":        {map[string]string{"main.tf": `resource "vsa_credential" "this" { count = 0 }`}, true},
		"unknown syntax":   {map[string]string{"main.tf": block + "\n@"}, true},
		"a backup":         {map[string]string{"main.tf.old": block}, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for file, text := range test.files {
				authtest.Must(t, os.MkdirAll(filepath.Dir(file), 0o700))
				authtest.Must(t, os.WriteFile(file, []byte(text), 0o600))
			}
			authtest.Equal(t, "found", IsConfigured(), test.want)
		})
	}
}
