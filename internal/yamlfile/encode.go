package yamlfile

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Encode writes a value so that Decode gives it back.
func Encode(value Value) (string, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(nodeOf(value)), encoder.Close())
	return text.String(), err
}

func nodeOf(value Value) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	switch value.Kind {
	case Text:
		return textNode(value.Text)
	case Bool:
		n.Tag, n.Value = "!!bool", strconv.FormatBool(value.Bool)
	case List:
		n = &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for _, item := range value.Items {
			n.Content = append(n.Content, nodeOf(item))
		}
	case Map:
		n = &yaml.Node{Kind: yaml.MappingNode}
		for _, entry := range value.Entries {
			n.Content = append(n.Content, textNode(entry.Key), nodeOf(entry.Value))
		}
	}
	return n
}

var ordinaryText = regexp.MustCompile(`^[\pL\pN][\pL\pN .@&/()'_-]*$`)

// textNode quotes more than the library would, since Decode refuses some plain text that YAML allows.
func textNode(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	if _, isSwitch := asSwitch(n); isSwitch || !ordinaryText.MatchString(text) {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}
