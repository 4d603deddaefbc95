package rest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
)

// Raw reads any JSON route, every page of it, and returns the envelope's result.
// Ids become strings, so that no reader rounds them, and credentials become null.
func (c *Client) Raw(ctx context.Context, target RawRoute) (json.RawMessage, error) {
	pages := pager[json.RawMessage]{client: c, route: target.escaped, size: pageSize,
		parse: func(row json.RawMessage) (json.RawMessage, string, error) { return row, "", nil }}
	if strings.HasSuffix(target.plain, "volumelabels") {
		pages.size = pageSize / 2 // These routes give no rows at all for a full page.
	}
	opened, err := c.get(ctx, pages.pageRoute(0))
	if err != nil {
		return nil, err
	}
	data := opened.data
	if opened.total != unpaged && bytes.HasPrefix(data, []byte("[")) {
		first, err := pages.open(opened)
		if err != nil {
			return nil, err
		}
		rows, err := pages.all(ctx, &first)
		if err != nil {
			return nil, err
		}
		if data, err = json.Marshal(rows); err != nil {
			return nil, err
		}
	}
	if data == nil {
		return json.RawMessage("null"), nil
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if data, err = protect(nil, decoder, ""); err != nil {
		return nil, unexpectedShape(err)
	}
	return data, nil
}

var (
	idField = regexp.MustCompile(`(Id|ID|Guid)s?$`)
	// Every float64 holds 15 digits exactly.
	longInteger = regexp.MustCompile(`^[0-9]{16,}$`)
)

// protect appends the decoder's next value to out. field is the name that the value goes by.
func protect(out []byte, decoder *json.Decoder, field string) ([]byte, error) {
	if holdsCredential(field) {
		return append(out, "null"...), decoder.Decode(new(json.RawMessage))
	}
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch typed := token.(type) {
	case json.Delim:
		return protectMembers(append(out, typed.String()...), decoder, field, typed == '{')
	case json.Number:
		if text := TrimFraction(typed.String()); idField.MatchString(field) || longInteger.MatchString(text) {
			token = text
		}
	}
	encoded, err := json.Marshal(token)
	return append(out, encoded...), err
}

// protectMembers copies the rest of an object, whose members are named, or of an array.
func protectMembers(out []byte, decoder *json.Decoder, field string, named bool) (_ []byte, err error) {
	for separator := ""; decoder.More(); separator = "," {
		out = append(out, separator...)
		if named {
			name, err := decoder.Token()
			if err != nil {
				return nil, err
			}
			field, _ = name.(string)
			encoded, _ := json.Marshal(field) // A string always encodes.
			out = append(append(out, encoded...), ':')
		}
		if out, err = protect(out, decoder, field); err != nil {
			return nil, err
		}
	}
	closing, err := decoder.Token()
	return fmt.Append(out, closing), err
}
