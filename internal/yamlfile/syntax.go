package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// The parser stops at its first error, and names the line on which the enclosing map began, if any.
// So this file finds the line itself, sets that customer aside, and parses again.

// maxBytesReparsed bounds that work. A file of 200 customers stays far below it.
const maxBytesReparsed = 2 * MaxBytes

// parser parses a file's lines, some of which may have been set aside.
type parser struct {
	lines []string
	spent int
}

// lineReader gives one line at a time, so that its count shows how far the parser came.
type lineReader struct {
	lines       []string
	read, bytes int
	rest        string
}

func (l *lineReader) Read(buffer []byte) (int, error) {
	if l.rest == "" {
		if l.read == len(l.lines) {
			return 0, io.EOF
		}
		l.rest = l.lines[l.read]
		l.read++
	}
	n := copy(buffer, l.rest)
	l.rest, l.bytes = l.rest[n:], l.bytes+n
	return n, nil
}

// first parses that many lines, and says how many of them it needed.
func (p *parser) first(count int) (documents []*yaml.Node, read int, err error) {
	reader := &lineReader{lines: p.lines[:count]}
	for decoder := yaml.NewDecoder(reader); ; {
		var document yaml.Node
		if err = decoder.Decode(&document); err != nil {
			break
		}
		documents = append(documents, &document)
	}
	if p.spent += reader.bytes; errors.Is(err, io.EOF) {
		err = nil
	}
	return documents, reader.read, err
}

// parse returns the documents that are left when the parts with syntax errors are set aside.
func parse(file *source) (documents []*yaml.Node, faults Faults) {
	p := &parser{lines: slices.Clone(file.lines)}
	for p.spent < maxBytesReparsed {
		documents, read, err := p.first(len(p.lines))
		if err == nil {
			return documents, faults
		}
		line := p.lineOf(err, read)
		// A bracket that is left open shows only at the next customer, or at the end of the file.
		if previous := p.previous(line); previous > 0 && (isComment(p.lines[line-1]) || leadingKey.MatchString(p.lines[line-1])) && strings.Contains(err.Error(), "did not find expected") {
			if text := strings.TrimSpace(p.lines[previous-1]); strings.ContainsAny(text[max(len(text)-1, 0):], "[{,") {
				line = previous
			}
		}
		start, end := p.entryAround(line)
		fault := p.explain(line, err.Error())
		if isFence(p.lines[fault.Line-1]) {
			start, end = fault.Line, fault.Line
		} else if key := leadingKey.FindStringSubmatch(file.line(start)); key != nil {
			fault.Customer = strings.Trim(key[1], `"' `)
		}
		if faults = append(faults, fault); !p.setAside(start, end) {
			return nil, faults
		}
	}
	return nil, append(faults, Fault{Line: faults[len(faults)-1].Line, Message: "The rest of the file has not been checked."})
}

// lineOf returns the first line at which the file, cut off there, fails as the whole does.
func (p *parser) lineOf(whole error, read int) int {
	passes := func(count int) bool {
		_, _, err := p.first(count)
		return err == nil || err.Error() != whole.Error()
	}
	// The parser reads only a little ahead, so the search starts from where it stopped.
	low, high := read-1, read
	for step := 2; low > 0 && !passes(low); step *= 2 {
		low, high = max(low-step, 0), low
	}
	return low + 1 + sort.Search(high-low-1, func(i int) bool { return !passes(low + 1 + i) })
}

var (
	leadingKey   = regexp.MustCompile(`^("[^"]*"|'[^']*'|[^\s\pZ#"'{\[-][^:]*):`)
	anchorInText = regexp.MustCompile(`(?:^|[\s\[{,])(&[\w-]+)`)
)

// entryAround returns the first and last line of the customer that a line belongs to. A customer starts at the left margin.
func (p *parser) entryAround(line int) (start, end int) {
	for start = line; start > 1 && !leadingKey.MatchString(p.lines[start-1]); {
		start--
	}
	for end = line; end < len(p.lines) && !leadingKey.MatchString(p.lines[end]) && !isFence(p.lines[end]); {
		end++
	}
	return start, end
}

// setAside empties some lines, but for their anchors, which later lines may need. It reports whether that changed anything.
func (p *parser) setAside(start, end int) bool {
	lines := p.lines[start-1 : end]
	before := strings.Join(lines, "")
	for i := range lines {
		lines[i] = "\n"
	}
	var anchors []string
	for _, match := range anchorInText.FindAllStringSubmatch(before, -1) {
		anchors = append(anchors, match[1]+" {}")
	}
	if len(anchors) > 0 {
		lines[0] = fmt.Sprintf("set aside at %d: [%s]\n", start, strings.Join(anchors, ", "))
	}
	return strings.Join(lines, "") != before
}

var conflictMarker = regexp.MustCompile(`^(?:<{7}|\|{7}|={7}|>{7})(?:\s|$)`)

func conflictMarkers(file *source) (faults Faults) {
	for i, line := range file.lines {
		if conflictMarker.MatchString(line) {
			faults = append(faults, Fault{Line: i + 1, Message: "This marks an unresolved merge conflict. Keep the lines that are right, and delete the others and the markers."})
		}
	}
	return faults
}

func isFence(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "```") || strings.HasPrefix(line, "~~~")
}

var (
	misplacedSpace = regexp.MustCompile(`(?:^[ \t-]*|[:,\[{])(?:[^\P{Zs} ]|[\x{200B}\x{FEFF}])`)
	tabAsIndent    = regexp.MustCompile(`^[ -]*\t`)
	cutByNumber    = regexp.MustCompile(`^(?:[^"'#]|"[^"]*"|'[^']*')*[^\s"'#\]}][ \t]+#\d`)
	curlyQuoted    = regexp.MustCompile(`(?:^|[:,\[{-])\s*[“„‘]`)
	bareText       = regexp.MustCompile(`^\s*[^\s#:"'\[\]{}-](?:[^:]|:\S)*$`)
	secondColon    = regexp.MustCompile(`:\s.*:(?:\s|$)`)
	unknownAnchor  = regexp.MustCompile(`unknown anchor '(.*)' referenced`)
)

// explain puts the parser's error in our words. What the line holds says more than the error does.
func (p *parser) explain(line int, problem string) Fault {
	says := func(phrases ...string) bool {
		return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(problem, phrase) })
	}
	// A line that lacks its ": " passes for the start of a long value, and the error comes at the next key.
	if previous := p.previous(line); previous > 0 && says("mapping values", "expected key", "<document start>") && lacksColon(p.lines[previous-1]) {
		line, problem = previous, "expected ':'"
	}
	text := p.lines[line-1]
	var message string
	switch {
	case says("max depth"):
		message = tooDeepMessage
	case says("UTF-8", "Unicode character", "control characters") && !says("escape"):
		message = unreadable(text)
	case isFence(text):
		message = "This is a Markdown fence, which is no part of YAML. Delete the line."
	case tabAsIndent.MatchString(text):
		message = "The line is indented with a tab, which YAML does not allow. Use spaces."
	case misplacedSpace.MatchString(text):
		message = falseSpaceMessage(text)
	case says("unknown anchor"):
		message = fmt.Sprintf("No &%[1]s stands above *%[1]s. Move that anchor up, or put a value that starts with * in quotes.", excerpt(unknownAnchor.FindStringSubmatch(problem)[1]))
	case curlyQuoted.MatchString(text):
		message = curlyQuotesMessage
	case cutByNumber.MatchString(text):
		message = "YAML takes a # after a space for the start of a comment, also before a digit. Put the text that has it in quotes."
	case says("escape", "hexdecimal"):
		message = `Between double quotes, a backslash starts an escape. Write \\, or use single quotes.`
	case says("end of stream", "document indicator"):
		message = "A quote opens here and is never closed. Close it."
	case says("',' or ']'", "',' or '}'", "node content"):
		message = "A comma or a closing bracket is missing or misplaced. Check each [ and {, and put text that has one of , ? [ ] { } in quotes."
	case says("expected ':'"):
		message = "A key needs a colon and a space after it. Add them, or start the line with # if it is a comment."
	case says("mapping values") && secondColon.MatchString(text):
		message = "The line has a second colon. Put a value that has a colon in quotes, and each key on a line of its own."
	case says("cannot start any token", "alphabetic or numeric", "comment or line break", "tag", "sequence entries"):
		message = "A value starts with a character that has a meaning in YAML, such as @ ` % & * ! | > or -. Put the value in quotes."
	case says("directive", "incompatible YAML"):
		message = "A line that starts with % is a directive, and the file needs none. Delete it."
	case strings.ContainsAny(text, `"'`):
		message = "Something follows a closing quote, or the line is out of step with those above. Put the whole value in one pair of quotes, and check the indentation."
	default:
		message = "The line does not fit those above it. Indent it as far as the other keys or items of its level, and put a value that starts with [ or { in quotes."
	}
	return Fault{Line: line, Message: message}
}

// previous returns the last line with content above a line, or 0.
func (p *parser) previous(line int) int {
	for line--; line > 0 && isComment(p.lines[line-1]); {
		line--
	}
	return line
}

func lacksColon(line string) bool {
	content, _, _ := strings.Cut(line, " #")
	return bareText.MatchString(content + "\n")
}

func isComment(line string) bool {
	line = strings.TrimFunc(line, isBlank)
	return line == "" || line[0] == '#'
}

func unreadable(line string) string {
	if i := strings.IndexFunc(line, func(r rune) bool { return r < ' ' && !isBlank(r) || r >= 0x7F && r < 0xA0 && !isBlank(r) }); i >= 0 {
		found, _ := utf8.DecodeRuneInString(line[i:])
		return fmt.Sprintf("The line has a control character (%U). Delete it, and save the file as UTF-8.", found)
	}
	return "The line has bytes that are not text. Save the file as UTF-8."
}
