package vsasim

import (
	"encoding/xml"
	"net/http"
	"strings"
)

var procedureColumns = columns[Procedure]{
	intIDField("AgentProcedureId", func(p *Procedure) string { return p.ID }).is(filterable),
	textField("AgentProcedureName", func(p *Procedure) string { return p.Name }).is(indexed),
	textField("Path", func(p *Procedure) string { return p.Path }).is(filterable),
	textField("Description", func(p *Procedure) string { return p.Description }),
	attributes[Procedure](),
}

// The prompts route's rows are not recorded, so they reuse the names in a schedule's ScriptPrompts.
var promptColumns = columns[Prompt]{
	textField("Caption", func(p *Prompt) string { return p.Caption }),
	textField("Name", func(p *Prompt) string { return p.Name }),
	textField("Value", func(p *Prompt) string { return p.Value }),
}

func listPrompts(c *call, procedure *Procedure) (reply, error) {
	return listing(c, promptColumns, pointers(procedure.Prompts))
}

type procedureExport struct {
	XMLName xml.Name `xml:"http://www.kaseya.com/vsa/2008/12/Scripting ScExport"`
	Records struct {
		Total   int `xml:"totalRecords,attr"`
		Start   int `xml:"startingRecordIndex,attr"`
		Current int `xml:"currentNumRecords,attr"`
	}
	Procedures []exportedProcedure `xml:"Procedure"`
}

type exportedProcedure struct {
	ID     string `xml:"id,attr"`
	Name   string `xml:"name,attr"`
	Path   string `xml:"treeFullPath,attr"`
	Shared bool   `xml:"shared,attr"`
	Body   struct{}
}

func exportProcedures(c *call) (reply, error) {
	var export procedureExport
	from, to, err := pageBounds(c.http.URL.Query(), len(c.Procedures.rows))
	if err != nil {
		return reply{}, err
	}
	export.Records.Total, export.Records.Start, export.Records.Current = len(c.Procedures.rows), from, to-from
	for _, p := range c.Procedures.rows[from:to] {
		export.Procedures = append(export.Procedures, exportedProcedure{
			ID: p.ID, Name: p.Name, Path: strings.ReplaceAll(p.Path, "/", `\`), Shared: true,
		})
	}
	body, err := xml.Marshal(export)
	return reply{status: http.StatusOK, contentType: contentTypeXML, body: append([]byte(xml.Header), body...)}, err
}
