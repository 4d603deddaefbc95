package inventory

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type application = vsaapi.Application

var Application = audited("application", (*vsaapi.Client).Applications, vsa.DataSource[application]{
	PluralName: "agent_applications", Subject: "the programs that an audit found on one agent",
	Columns: engine.Columns[application]{
		engine.TextColumn("name", "File name of the program.", func(a application) rest.Text { return a.Name }),
		engine.TextColumn("description", "Its description.", func(a application) rest.Text { return a.Description }),
		engine.TextColumn("version", "Its version.", func(a application) rest.Text { return a.Version }),
		engine.TextColumn("manufacturer", "Who made it.", func(a application) rest.Text { return a.Manufacturer }),
		engine.TextColumn("product_name", "The product that it is a part of.", func(a application) rest.Text { return a.ProductName }),
		engine.TextColumn("directory", "Its folder.", func(a application) rest.Text { return a.Directory }),
		engine.CountColumn("size", "Its size, in VSA's unit.", func(a application) rest.Int { return a.Size }),
		engine.TimeColumn("modified_at", "When the file last changed.", func(a application) rest.Text { return a.LastModified }),
	},
})

type program = vsaapi.Program

var Program = audited("program", (*vsaapi.Client).Programs, vsa.DataSource[program]{
	PluralName: "agent_programs", Subject: "what Add/Remove Programs shows on one agent", IgnoresOData: true,
	Caveat: "`vsa_agent_applications` lists the program files, with their versions.",
	Columns: engine.Columns[program]{
		engine.TextColumn("name", "Name of the program.", func(p program) rest.Text { return p.Name }),
		engine.TextColumn("uninstall_command", "The command that removes it.", func(p program) rest.Text { return p.UninstallCommand }),
	},
})

type license = vsaapi.License

var License = audited("licence", (*vsaapi.Client).Licenses, vsa.DataSource[license]{
	PluralName: "agent_licenses", Subject: "the software licences that an audit found on one agent", IgnoresOData: true,
	Caveat: "Their keys are hidden in plans, but are stored in the state.",
	Columns: engine.Columns[license]{
		engine.TextColumn("product_name", "The licensed product.", func(l license) rest.Text { return l.ProductName }),
		engine.TextColumn("publisher", "Who publishes it.", func(l license) rest.Text { return l.Publisher }),
		engine.TextColumn("version", "Its version.", func(l license) rest.Text { return l.Version }),
		engine.TimeColumn("installed_at", "When it was installed.", func(l license) rest.Text { return l.InstalledAt }),
		secretColumn("product_key", "Its product key.", func(l license) rest.Text { return l.ProductKey }),
		secretColumn("license_code", "Its licence code.", func(l license) rest.Text { return l.Code }),
	},
})

func secretColumn(name, description string, of func(license) rest.Text) engine.Column[license] {
	column := engine.TextColumn(name, description, of)
	column.Attribute = schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: description}
	return column
}

type securityProduct = vsaapi.SecurityProduct

var SecurityProduct = audited("security product", (*vsaapi.Client).SecurityProducts, vsa.DataSource[securityProduct]{
	PluralName: "agent_security_products", Subject: "the antivirus, firewall and other security products that an audit found on one agent", IgnoresOData: true,
	Caveat: "The list is also empty for an agent that has had no audit.",
	Columns: engine.Columns[securityProduct]{
		engine.TextColumn("name", "Name of the product.", func(s securityProduct) rest.Text { return s.Name }),
		engine.TextColumn("type", "Its kind, in VSA's words.", func(s securityProduct) rest.Text { return s.Type }),
		engine.TextColumn("manufacturer", "Who made it.", func(s securityProduct) rest.Text { return s.Manufacturer }),
		engine.TextColumn("version", "Its version.", func(s securityProduct) rest.Text { return s.Version }),
		engine.BoolColumn("active", "Whether it is switched on.", func(s securityProduct) rest.Bool { return s.Active }),
		engine.BoolColumn("up_to_date", "Whether it is up to date.", func(s securityProduct) rest.Bool { return s.UpToDate }),
	},
})
