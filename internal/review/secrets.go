package review

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A report prints no value but names and ids. A name may be marked sensitive all the same, and then come back with
// no mark: in a dotted name, in a data source, or from VSA. So each name is searched for all that is marked anywhere.

const (
	hidden = "(sensitive)"
	// A secret that is shorter than this is hidden only where it is a whole word.
	shortestSecret = 4
)

// secrets are in lower case, since VSA may store names so.
type secrets struct {
	all map[string]bool
	// lengths holds, for the first bytes of some secrets, how long those are.
	lengths map[string][]int
}

// add notes the texts in a value that marks, which has its shape, says are sensitive.
func (s *secrets) add(value, marks any) {
	if marks == nil || marks == false {
		return
	}
	switch value := value.(type) {
	case string:
		if marks == true {
			s.addText(strings.ToLower(strings.TrimSpace(value)))
		}
	case []any:
		each, _ := marks.([]any)
		for i, element := range value {
			if marks == true {
				s.add(element, true)
			} else if i < len(each) {
				s.add(element, each[i])
			}
		}
	case map[string]any:
		each, _ := marks.(map[string]any)
		for name, mark := range each {
			s.add(value[name], mark)
		}
		if marks == true {
			for _, attribute := range value {
				s.add(attribute, true)
			}
		}
	}
}

func (s *secrets) addText(text string) {
	if s.all == nil {
		s.all, s.lengths = map[string]bool{}, map[string][]int{}
	}
	if s.all[text] = text != ""; len(text) >= shortestSecret && !slices.Contains(s.lengths[text[:shortestSecret]], len(text)) {
		s.lengths[text[:shortestSecret]] = append(s.lengths[text[:shortestSecret]], len(text))
	}
}

// name returns a name, unless it holds a secret.
func (s *secrets) name(name string) string {
	lower := strings.ToLower(name)
	for i := 0; i+shortestSecret <= len(lower); i++ {
		for _, length := range s.lengths[lower[i:i+shortestSecret]] {
			if i+length <= len(lower) && s.all[lower[i:i+length]] {
				return hidden
			}
		}
	}
	words := strings.FieldsFunc(lower, func(r rune) bool { return r == '.' || r == '/' || unicode.IsSpace(r) })
	if s.all[strings.TrimSpace(lower)] || slices.ContainsFunc(words, func(word string) bool { return s.all[word] }) {
		return hidden
	}
	return name
}

// text hides the secret names in a line's text.
func (s *secrets) text(text string) string {
	return rewrite(text, func(words string) string { return words }, func(name string) string { return strconv.Quote(s.name(name)) })
}

// rewrite passes a line's own words through one function, and the names that it quotes through another.
func rewrite(text string, words, name func(string) string) string {
	var out strings.Builder
	for {
		start := strings.IndexByte(text, '"')
		quoted, err := strconv.QuotedPrefix(text[max(start, 0):])
		if start < 0 || err != nil {
			return out.String() + words(text)
		}
		unquoted, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it.
		out.WriteString(words(text[:start]))
		out.WriteString(name(unquoted))
		text = text[start+len(quoted):]
	}
}
