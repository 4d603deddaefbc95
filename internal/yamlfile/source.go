package yamlfile

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// source is a file's text, in the lines that the parser counts. Each has its line break.
type source struct {
	lines []string
	// cursor is the last place that was looked up. Nodes come in order, so a long line is walked once.
	cursor struct{ line, column, offset int }
}

const lineBreaks = "\n\u0085\u2028\u2029"

func newSource(text string) *source {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\uFEFF"))
	s := &source{}
	for text != "" {
		end := len(text)
		if i := strings.IndexAny(text, lineBreaks); i >= 0 {
			_, width := utf8.DecodeRuneInString(text[i:])
			end = i + width
		}
		s.lines, text = append(s.lines, text[:end]), text[end:]
	}
	return s
}

// line counts from 1, and is empty outside the file.
func (s *source) line(number int) string {
	if number < 1 || number > len(s.lines) {
		return ""
	}
	return s.lines[number-1]
}

// from returns the rest of the line on which a node starts.
func (s *source) from(n *yaml.Node) string {
	at, line := &s.cursor, s.line(n.Line)
	if at.line != n.Line || at.column > n.Column {
		at.line, at.column, at.offset = n.Line, 1, 0
	}
	for ; at.column < n.Column && at.offset < len(line); at.column++ {
		_, width := utf8.DecodeRuneInString(line[at.offset:])
		at.offset += width
	}
	return line[at.offset:]
}

var anchorsAndTags = regexp.MustCompile(`^(?:[&!][^\s,\[\]{}]*[ \t]*)*`)

// after returns the number of the line on which a plain scalar ends, and the rest of that line. The parser gives only its start.
func (s *source) after(n *yaml.Node) (line int, rest string) {
	line, rest = n.Line, s.from(n)
	if n.Anchor != "" || n.Style&yaml.TaggedStyle != 0 {
		rest = rest[len(anchorsAndTags.FindString(rest)):]
	}
	for word := range strings.FieldsFuncSeq(n.Value, isBlank) {
		for rest = strings.TrimLeftFunc(rest, isBlank); !strings.HasPrefix(rest, word); rest = strings.TrimLeftFunc(s.line(line), isBlank) {
			if line++; line > len(s.lines) {
				return n.Line, ""
			}
		}
		rest = rest[len(word):]
	}
	return line, rest
}

// isBlank reports whether YAML takes a character for white space.
func isBlank(r rune) bool { return r == ' ' || r == '\t' || strings.ContainsRune(lineBreaks, r) }

// isFalseSpace reports whether a character looks like a space, or like nothing, while YAML takes it for a letter.
func isFalseSpace(r rune) bool {
	return r != ' ' && unicode.Is(unicode.Zs, r) || r == '\u200B' || r == '\uFEFF'
}
