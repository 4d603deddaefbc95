package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/export"
)

func (p *program) exportCommand() *cobra.Command {
	options, asJSON := export.Options{Getenv: p.Getenv}, false
	usual, perAgent := export.Types()
	command := &cobra.Command{
		Use:   "export --out DIR",
		Short: "Write an existing server as Terraform configuration, with import blocks",
		Long: `Write an existing server as resources and import blocks, one file for each top-level organization. It changes
nothing in VSA. What this VSA user may not read is reported and left out. It exits with 1 if a read fails for
another reason, after writing the rest.

Run it again with --overwrite to bring the folder up to date. Each object keeps its address, hand-written files are
left alone, and what a module or another workspace manages is left out.

Exported unless --type says otherwise:
  ` + strings.Join(usual, "\n  ") + `
Exported only when --type names them, since they cost several requests for each agent:
  ` + strings.Join(perAgent, "\n  "),
		Example: `  terraform-provider-vsa export --out vsa
  terraform-provider-vsa export --out acme --organization acme --type all
  terraform-provider-vsa export --out vsa --customers-file customers.yaml
  terraform-provider-vsa export --out vsa --dry-run --json`,
		Args: func(command *cobra.Command, args []string) error {
			if strings.TrimSpace(options.Dir) == "" {
				return errors.New("export needs --out, the folder to write to")
			}
			return cmp.Or(noArguments(command, args), export.CheckTypes(options.Types), export.CheckSource(options.ProviderSource), export.CheckCustomersFile(options.CustomersFile))
		},
		RunE: func(command *cobra.Command, _ []string) error { return p.export(command, options, asJSON) },
	}
	flags := command.Flags()
	flags.StringVar(&options.Dir, "out", "", "The `folder` to write to. It is made if need be.")
	flags.StringArrayVar(&options.Organizations, "organization", nil,
		"Only this organization, by id or dotted `name`, with its children. Repeat it for more. Roles, scopes and the like then need --type.")
	flags.StringSliceVar(&options.Types, "type", nil, "Only these resource `types`, separated by commas, or all.")
	flags.StringVar(&options.CustomersFile, "customers-file", "", "Write customers as entries of this YAML `file` in the folder, for the customer module.")
	flags.BoolVar(&options.Overwrite, "overwrite", false, "Bring the files of an earlier export up to date.")
	flags.BoolVar(&options.DryRun, "dry-run", false, "Write nothing. List what no code manages, and what has changed.")
	flags.BoolVar(&asJSON, "json", false, "Print the report as JSON.")
	flags.StringArrayVar(&options.States, "state", nil, "Leave out what this state `file` of another workspace manages. Repeat it for more.")
	flags.StringVar(&options.FolderState, "folder-state", "", "The state `file` of the folder itself, where terraform state pull cannot be run there.")
	flags.StringVar(&options.ProviderSource, "provider-source", "", "The provider's `address`, for a folder that does not name it yet.")
	return command
}

func (p *program) export(command *cobra.Command, options export.Options, asJSON bool) error {
	connection, err := p.settings(command).connectToRead(command.Context())
	if err != nil {
		return err
	}
	status := statusLine{to: io.Discard}
	if isTerminal(p.Stderr) {
		status.to = p.Stderr
	}
	options.Progress = func(stage string, done, total int) { status.show(fmt.Sprintf("%s: %d of %d", stage, done, total)) }
	report, err := export.Run(command.Context(), connection, options)
	status.show("")
	for _, skip := range report.Skipped {
		p.stderr.Printf("Skipped %s: %s", skip.What, skip.Why)
	}
	if err != nil {
		return err
	}
	for _, notice := range report.Notices {
		p.stderr.Print(notice)
	}
	if asJSON {
		err = p.printJSON(report)
	} else {
		err = p.printText(describeExport(report, options))
	}
	if slices.ContainsFunc(report.Skipped, func(skip export.Skip) bool { return skip.Failed }) {
		return advice.Errorf("the export is incomplete, because some reads failed").Next("See the lines above. To try again, add --overwrite.")
	}
	return err
}

func describeExport(report export.Report, options export.Options) string {
	var text strings.Builder
	list := func(verb string, entries []export.Entry) {
		for _, entry := range entries {
			detail := "id " + entry.ID
			if len(entry.Arguments) > 0 {
				detail = strings.Join(entry.Arguments, ", ")
			}
			fmt.Fprintf(&text, "%-9s  %s (%s)\n", verb, entry.Address, detail)
		}
	}
	// After a first export, this list would only repeat the files.
	if options.DryRun || len(report.Unmanaged) < report.Resources {
		list("Unmanaged", report.Unmanaged)
	}
	list("Changed", report.Changed)
	list("Gone", report.Gone)
	list("Orphaned", report.Orphaned)
	list("Customer", report.Customers)
	for _, access := range report.Access {
		fmt.Fprintf(&text, "%-9s  %q has %s %q (id %s), which no code gave\n", "Access", access.User, access.Type, access.Name, access.ID)
	}
	switch {
	case options.DryRun:
		fmt.Fprintf(&text, "%d unmanaged, %d changed, %d gone. Nothing was written.\n", len(report.Unmanaged), len(report.Changed), len(report.Gone))
	case len(report.Files) > 0:
		fmt.Fprintf(&text, "Wrote %s to %s, which now has %s. Run terraform init and terraform plan there.\n",
			quantity(len(report.Files), "file"), options.Dir, quantity(report.Resources, "exported resource"))
	case !report.UpToDate():
		fmt.Fprintf(&text, "Nothing was written to %s.\n", options.Dir)
	default:
		fmt.Fprintf(&text, "%s is up to date, with %s. What a module or your own block manages is not compared: terraform plan does that.\n", options.Dir, quantity(report.Resources, "resource"))
	}
	if report.Unchecked > 0 {
		fmt.Fprintf(&text, "Not checked: %d of %s, outside what was asked for or unreadable. A plan undoes any console change there, deletions included.\n",
			report.Unchecked, quantity(report.Resources, "exported resource"))
	}
	if len(report.Orphaned) > 0 {
		fmt.Fprintf(&text, "The state has %s with no block, which the next apply destroys if VSA still has them. To get the blocks back, export with --overwrite --type all and no --organization.\n",
			quantity(len(report.Orphaned), "orphaned object"))
	}
	return text.String()
}

func quantity(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// statusLine rewrites one line of a terminal, with no escape codes, which older Windows consoles print.
type statusLine struct {
	to    io.Writer
	width int
}

func (s *statusLine) show(text string) {
	_, _ = fmt.Fprintf(s.to, "\r%-*s\r", s.width, text)
	s.width = len(text)
}
