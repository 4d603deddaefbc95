package export

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/yamlfile"
	"terraform.local/community/terraform-provider-vsa/modules"
)

const (
	customerModule = "customer"
	customerSource = "./modules/customer"
	callFile       = "customers.tf"
	movesFile      = "customers-moved.tf"
)

//go:embed customers.tf.tmpl
var callTemplate string

// customersFile is the YAML file, and what a folder needs to apply it. The export only ever adds to these.
type customersFile struct {
	name, text string
	listed     []yamlfile.Entry
	// call is the body of the folder's module block, if it has one.
	call hcl.Body
	// moduleFiles are those of the modules that the folder lacks.
	moduleFiles map[string]string
	// userKeys holds the users' ids by the keys of user_ids_by_key, and userExpressions what a new module block has there.
	userKeys, userExpressions map[string]string
}

// CheckCustomersFile says what is wrong with the value of --customers-file.
func CheckCustomersFile(name string) error {
	if extension := filepath.Ext(name); name != "" && (name != filepath.Base(name) || extension != ".yaml" && extension != ".yml") {
		return errors.New("--customers-file must name a YAML file right in the --out folder, like customers.yaml")
	}
	return nil
}

func (f *folder) openCustomersFile(name string) (*customersFile, error) {
	c := &customersFile{name: name, call: f.modules[customerModule], userKeys: map[string]string{}, userExpressions: map[string]string{}}
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	exists := !errors.Is(err, fs.ErrNotExist)
	var file yamlfile.Value
	if c.text = string(text); err == nil {
		file, err = yamlfile.Decode(c.text)
	}
	if c.listed = file.Entries; exists && err != nil {
		return nil, advice.Errorf("cannot read %s: %w", name, err).Next("Mend that, and export again.")
	}
	// An object that moves to a customer whom the module is not given would be destroyed.
	isRead := exists && slices.ContainsFunc(slices.Collect(maps.Values(f.contents)), func(content string) bool {
		return strings.Contains(content, `"`+name+`"`) || strings.Contains(content, `}/`+name+`"`)
	})
	if c.call != nil && (!isRead || literal(argument(c.call, "source")) != customerSource) || c.call == nil && (f.modules["customers_file"] != nil || len(c.listed) > 0) {
		return nil, advice.Errorf("%s has customers already, but no module %q with the source %q that reads %s", f.dir, customerModule, customerSource, name).
			Next("Give --customers-file the file that it reads, or export into another folder with --state.")
	}
	c.moduleFiles, err = f.missingModuleFiles()
	return c, err
}

func (f *folder) missingModuleFiles() (map[string]string, error) {
	missing := map[string]string{}
	return missing, fs.WalkDir(modules.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, _ := modules.Files.ReadFile(name) // It has just been listed.
		name = path.Join("modules", strings.TrimSuffix(name, ".example"))
		wanted := strings.ReplaceAll(string(content), provider.Address, f.source)
		switch present, err := os.ReadFile(filepath.Join(f.dir, name)); {
		case errors.Is(err, fs.ErrNotExist):
			missing[name] = wanted
		case path.Ext(name) == ".tf" && strings.ReplaceAll(string(present), "\r\n", "\n") != wanted:
			return advice.Errorf("%s is not this release's, and may plan changes to the customers", name).
				Next("Move modules/customer and modules/customers-file away, and export again. Then put back any changes of your own.")
		}
		return nil
	})
}

func (c *customersFile) has(key string) bool {
	return slices.ContainsFunc(c.listed, func(entry yamlfile.Entry) bool { return entry.Key == key })
}

// findUserKeys reads the module block's user_ids_by_key, or gives a new one each user under its name.
func (r *run) findUserKeys(next outcome) {
	c := r.customers
	if c.call != nil {
		pairs, _ := hcl.ExprMap(argument(c.call, "user_ids_by_key")) // One that is computed has no keys to go by.
		for _, pair := range pairs {
			var id string
			r.written.decode(pair.Value, &id)
			c.userKeys[strings.ToLower(literal(pair.Key))] = id
		}
		return
	}
	for _, user := range r.lists[users] {
		if key := strings.ToLower(user.Name); next.resources[user.key()] != nil {
			c.userKeys[key], c.userExpressions[string(quoted(key).Bytes())] = user.ID, user.address().String()+".id"
		}
	}
}

// technicianKey returns what to list a user as, or "" if its name is the key of another.
func (r *run) technicianKey(user *object) string {
	if user == nil {
		return ""
	}
	for _, key := range slices.Sorted(maps.Keys(r.customers.userKeys)) {
		if r.customers.userKeys[key] == user.ID {
			return key
		}
	}
	if _, taken := r.customers.userKeys[strings.ToLower(user.Name)]; taken || r.customers.call != nil && argument(r.customers.call, "user_ids").Range().Empty() {
		return ""
	}
	r.report.Notices = append(r.report.Notices, fmt.Sprintf("The technician %q is not in user_ids_by_key, so the plan adds a terraform_data that remembers its ID. That changes nothing in VSA.", user.Name))
	return user.Name
}

func (c *customersFile) files(ctx context.Context, r *run, customers mapping, blocks []string) (map[string]string, error) {
	files := c.moduleFiles
	text := strings.TrimRight(cmp.Or(c.text, "# yaml-language-server: $schema=modules/customers-file/customers.schema.json"), "\r\n") + "\n"
	for _, customer := range customers {
		entry, err := yamlfile.Encode(yamlfile.Value{Kind: yamlfile.Map, Entries: []yamlfile.Entry{customer}})
		if err != nil {
			return nil, err
		}
		text += "\n" + entry
	}
	if strings.Contains(c.text, "\r\n") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\n", "\r\n")
	}
	if whole, err := yamlfile.Decode(text); err != nil || len(whole.Entries) != len(c.listed)+len(customers) {
		return nil, advice.Errorf("cannot add customers to the end of %s", c.name).Next("Start each customer at the left margin, with no braces around them all, and export again.")
	}
	files[c.name] = text
	files[movesFile] = cmp.Or(r.folder.contents[movesFile], "# These give the customers' objects their addresses in the module. Delete this file after the apply.\n") +
		"\n" + string(hclwrite.Format([]byte(strings.Join(blocks, "\n"))))
	if c.call != nil {
		return files, nil
	}
	var call strings.Builder
	err := template.Must(template.New("").Parse(callTemplate)).Execute(&call, struct {
		File                                 string
		Users                                map[string]string
		ReadsUsers, ReadsScopes, ReadsAgents bool
	}{string(quoted(c.name).Bytes()), c.userExpressions, !r.unread[users], !r.unread[scopes], r.mayListAgents(ctx)})
	files[r.folder.freeName(callFile)] = string(hclwrite.Format([]byte(call.String())))
	return files, err
}

// mayListAgents asks for one page, since a data source that VSA refuses would fail every plan.
func (r *run) mayListAgents(ctx context.Context) bool {
	for _, err := range r.api.Agents().Stream(ctx) {
		return !errors.Is(err, rest.ErrForbidden)
	}
	return true
}
