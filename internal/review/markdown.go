package review

import (
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

const (
	// MaxMarkdown is GitHub's limit for a comment, in characters. Bytes are counted here, which are never fewer.
	MaxMarkdown = 65536
	// leastRoom is what each section but the last, harmless one gets, however long the graver ones are.
	leastRoom = 4000
	// sectionFrame is room for a section's heading, and for saying that it was shortened.
	sectionFrame = 300
	// fewItems is what a shortened section lists below one line.
	fewItems = 10
	// foldAbove is how many harmless lines are shown unfolded.
	foldAbove   = 15
	longestName = 300
	mostUnseen  = 20
)

// Markdown returns the report for a pull request's comment.
func (r *Report) Markdown() string {
	head := "## What this plan does in VSA\n\n"
	for _, paragraph := range r.preamble() {
		head += markdown(paragraph) + "\n\n"
	}
	if slices.ContainsFunc(r.Effects, func(e Effect) bool { return e.Kind == effect.WillFail }) {
		head += "**As it stands, this plan's apply will stop half-way.**\n\n"
	}
	tail := r.unseenMarkdown()

	effects, bodies, room := make([][]Effect, len(sections)), make([]string, len(sections)), make([]int, len(sections))
	left := MaxMarkdown - len(head) - len(tail) - len(sections)*sectionFrame
	for i, s := range sections {
		effects[i] = r.in(s)
		if bodies[i] = markdownList(effects[i], -1); i < len(sections)-1 {
			room[i] = min(len(bodies[i]), leastRoom)
			left -= room[i]
		}
	}
	var out strings.Builder
	for i, s := range sections {
		if len(effects[i]) == 0 {
			continue
		}
		body, note := bodies[i], ""
		if left += room[i]; len(body) > left {
			kept := s.gravest(effects[i], left)
			body = markdownList(kept, fewItems)
			note = fmt.Sprintf("**Shortened to fit a comment: %d of %d lines are shown.** Run `review` without `--markdown` for all of it.\n\n", len(kept), len(effects[i]))
		}
		left -= len(body)
		if i == len(sections)-1 && len(effects[i]) > foldAbove && body != "" {
			body = fmt.Sprintf("<details><summary>%d lines</summary>\n\n%s\n</details>\n", len(effects[i]), body)
		}
		fmt.Fprintf(&out, "### %s\n\n%s%s\n", s.title, note, body)
	}
	return strings.TrimSuffix(head+out.String()+tail, "\n")
}

func (r *Report) unseenMarkdown() string {
	if len(r.Unseen) == 0 {
		return ""
	}
	text := "### " + r.unseenTitle() + "\n\n"
	for i, unseen := range r.Unseen {
		if i == mostUnseen || len(text) > leastRoom {
			return text + fmt.Sprintf("- And %d more.\n\n", len(r.Unseen)-i)
		}
		text += "- " + markdown(unseen.sentence()) + "\n"
	}
	return text + "\n"
}

// gravest returns as many of the effects as fit, in their order. Those of the section's last kinds go first.
func (s section) gravest(effects []Effect, room int) (kept []Effect) {
	fits, headed := make([]bool, len(effects)), map[Customer]bool{}
	for _, kind := range s.kinds {
		for i, e := range effects {
			if e.Kind != kind {
				continue
			}
			size := len(e.markdown(fewItems))
			if !headed[e.Customer] {
				size += len(e.Customer.markdown())
			}
			if fits[i] = size <= room; fits[i] {
				room, headed[e.Customer] = room-size, true
			}
		}
	}
	for i, e := range effects {
		if fits[i] {
			kept = append(kept, e)
		}
	}
	return kept
}

// markdownList lists at most mostItems below each line, or all if that is negative.
func markdownList(effects []Effect, mostItems int) string {
	var out strings.Builder
	for i, e := range effects {
		if i == 0 || e.Customer != effects[i-1].Customer {
			out.WriteString(e.Customer.markdown())
		}
		out.WriteString(e.markdown(mostItems))
	}
	return out.String()
}

func (c Customer) markdown() string { return "- **" + markdown(c.heading()) + "**\n" }

func (e Effect) markdown(mostItems int) string {
	var out strings.Builder
	if text := markdown(e.sentence()); slices.Contains([]effect.Kind{effect.CustomersDeleted, effect.AgentsDeleted}, e.Kind) {
		fmt.Fprintf(&out, "  - **%s**\n", text)
	} else {
		fmt.Fprintf(&out, "  - %s\n", text)
	}
	for i, item := range e.Items {
		if i == mostItems {
			fmt.Fprintf(&out, "    - and %d more\n", len(e.Items)-i)
			break
		}
		fmt.Fprintf(&out, "    - %s\n", markdown(item.label()))
	}
	// No line of the block starts with a backtick, so none can close the fence.
	if block := e.Moved.block(); block != nil {
		fmt.Fprintf(&out, "    ```hcl\n    %s\n    ```\n", strings.Join(block, "\n    "))
	}
	return out.String()
}

// markdown puts each name in a code span, the one place where GitHub makes no link, mention or emoji of it.
func markdown(text string) string {
	return rewrite(text, escapeWords.Replace, codeSpan)
}

var escapeWords = strings.NewReplacer("\\", `\\`, "`", "\\`", "*", `\*`, "<", `\<`, "[", `\[`, "&", `\&`, "~", `\~`)

func codeSpan(name string) string {
	if runes := []rune(name); len(runes) > longestName {
		name = string(runes[:longestName]) + "…"
	}
	name = visible(name)
	fence := "`"
	for strings.Contains(name, fence) {
		fence += "`"
	}
	if name == "" || strings.ContainsAny(name[:1]+name[len(name)-1:], "` ") {
		name = " " + name + " "
	}
	return fence + name + fence
}
