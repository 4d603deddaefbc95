package review

import (
	"fmt"
	"strings"
)

// Text returns the report for a terminal or a log.
func (r *Report) Text() string {
	var out strings.Builder
	for _, paragraph := range r.preamble() {
		fmt.Fprintln(&out, paragraph)
	}
	for _, s := range sections {
		effects := r.in(s)
		for i, e := range effects {
			if i == 0 {
				fmt.Fprintf(&out, "\n%s\n", s.title)
			}
			if i == 0 || e.Customer != effects[i-1].Customer {
				fmt.Fprintf(&out, "  %s\n", e.Customer.heading())
			}
			fmt.Fprintf(&out, "    - %s\n", e.sentence())
			for _, item := range e.Items {
				fmt.Fprintf(&out, "        %s\n", item.label())
			}
			for _, line := range e.Moved.block() {
				fmt.Fprintf(&out, "        %s\n", line)
			}
		}
	}
	if len(r.Unseen) > 0 {
		fmt.Fprintf(&out, "\n%s\n", r.unseenTitle())
	}
	for _, unseen := range r.Unseen {
		fmt.Fprintf(&out, "  - %s\n", unseen.sentence())
	}
	return out.String()
}
