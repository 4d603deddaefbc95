package yamlfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

const (
	quotedStyles = yaml.SingleQuotedStyle | yaml.DoubleQuotedStyle
	blockStyles  = yaml.LiteralStyle | yaml.FoldedStyle
)

func isPlain(n *yaml.Node) bool {
	return n.Kind == yaml.ScalarNode && n.Style&(quotedStyles|blockStyles) == 0
}

func isNull(n *yaml.Node) bool {
	return n.Tag == "!!null" || n.Value == "" && n.Style&blockStyles != 0 && n.Style&yaml.TaggedStyle == 0
}

// switchKey is the one setting that is not text.
const switchKey = "force_destroy"

var (
	spellingsOfTrue  = strings.Fields("y Y yes Yes YES true True TRUE on On ON")
	spellingsOfFalse = strings.Fields("n N no No NO false False FALSE off Off OFF")
)

// asSwitch reads a Boolean of YAML 1.1.
func asSwitch(n *yaml.Node) (on, is bool) {
	if n.Kind != yaml.ScalarNode || n.Style&quotedStyles != 0 || n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!bool" {
		return false, false
	}
	on = slices.Contains(spellingsOfTrue, n.Value)
	return on, on || slices.Contains(spellingsOfFalse, n.Value)
}

var standardTags = strings.Fields("!!str !!null !!bool !!int !!float !!timestamp !!binary !!map !!seq !!merge")

func (r *resolver) checkTag(n *yaml.Node) {
	tag := n.Tag
	if n.Style&yaml.TaggedStyle == 0 {
		// The parser drops a bare "!".
		if tag = "!"; n.Kind != yaml.ScalarNode || n.Value == "" || !strings.HasPrefix(r.file.from(n), "!") {
			return
		}
	}
	if !slices.Contains(standardTags, tag) {
		r.fault(n.Line, "YAML takes %s for a tag. Put a value that starts with ! in quotes.", excerpt(tag))
	}
}

const (
	openingQuotes = "“”„‘’‚"
	closingQuotes = "“”‘’"

	curlyQuotesMessage = `YAML does not take curly quotes for quotes. Use straight ones ("). To keep the curly ones in the text, put straight ones around them.`
)

var (
	numberSign = regexp.MustCompile(`^[ \t]+#\d`)
	// falseSeparator finds a false space where YAML would need a real one.
	falseSeparator = regexp.MustCompile(`(?:^-|:)[^\P{Zs} ]`)
	falseComment   = regexp.MustCompile(`[^\P{Zs} ]#(?:\D|$)`)
)

// checkPlain refuses an unquoted scalar that its author may have meant otherwise. besideKey marks a value on its key's line.
func (r *resolver) checkPlain(n *yaml.Node, besideKey bool) {
	if line, rest := r.file.after(n); numberSign.MatchString(rest) {
		whole := strings.TrimSpace(n.Value + strings.TrimRight(rest, lineBreaks))
		r.fault(line, "YAML takes %q for a comment, and cuts the value short there. Put the value in quotes: %q. If it is a comment, put a space after the #.",
			excerpt(strings.TrimSpace(rest)), excerpt(whole))
	}
	if len(n.Value) == utf8.RuneCountInString(n.Value) {
		return // The rest is about characters outside ASCII.
	}
	first, width := utf8.DecodeRuneInString(n.Value)
	last, _ := utf8.DecodeLastRuneInString(n.Value[width:])
	switch {
	case isFalseSpace(first) || isFalseSpace(last) || falseComment.MatchString(n.Value) || !besideKey && falseSeparator.MatchString(n.Value):
		r.fault(n.Line, "%s", falseSpaceMessage(n.Value))
	case strings.ContainsRune(openingQuotes, first) && strings.ContainsRune(closingQuotes, last),
		// A comma may have split the text. A single mark may be an apostrophe.
		strings.ContainsRune("“„", first) && !strings.ContainsAny(n.Value[width:], closingQuotes):
		r.fault(n.Line, "%s is in curly quotes. %s", excerpt(n.Value), curlyQuotesMessage)
	}
}

func falseSpaceMessage(text string) string {
	found, _ := utf8.DecodeRuneInString(text[strings.IndexFunc(text, isFalseSpace):])
	name := "an invisible character"
	if strings.ContainsRune("\u00A0\u2007\u202F", found) {
		name = "a no-break space"
	}
	return fmt.Sprintf("%q has %s (%U), which YAML does not take for a space. Delete it, or type an ordinary space in its place.",
		excerpt(strings.TrimFunc(text, isBlank)), name, found)
}
