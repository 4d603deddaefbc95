package check

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// table sets the findings out for people. Next steps follow the rows, each one once.
func table(heading string, findings []Finding) string {
	var text strings.Builder
	rows := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(rows, heading+"\tRESULT\tDETAIL") // A strings.Builder takes every write.
	var steps []string
	concerned := map[string][]string{}
	for _, finding := range findings {
		_, _ = fmt.Fprintf(rows, "%s\t%s\t%s\n", finding.Name, finding.Outcome, oneLine(finding.Detail))
		if finding.Next != "" && concerned[finding.Next] == nil {
			steps = append(steps, finding.Next)
		}
		concerned[finding.Next] = append(concerned[finding.Next], finding.Name)
	}
	_ = rows.Flush()
	for _, step := range steps {
		fmt.Fprintf(&text, "\nNext step for %s:\n  %s\n", strings.Join(concerned[step], ", "), step)
	}
	return text.String()
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
