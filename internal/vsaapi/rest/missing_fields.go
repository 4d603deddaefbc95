package rest

import (
	"encoding/json"
	"strings"
)

// filledFields returns each field of an object by its dotted path, and whether it holds a value.
func filledFields(data json.RawMessage) map[string]bool {
	fields := map[string]bool{}
	var walk func(prefix string, data json.RawMessage, depth int)
	walk = func(prefix string, data json.RawMessage, depth int) {
		var object map[string]json.RawMessage
		if depth < 2 && data[0] == '{' && json.Unmarshal(data, &object) == nil && len(object) > 0 {
			for name, value := range object {
				walk(prefix+"."+strings.ToLower(name), value, depth+1)
			}
			return
		}
		switch string(data) {
		case "null", `""`, "0", `"0"`, "0.0", "false", "[]", "{}":
			fields[prefix] = false
		default:
			fields[prefix] = true
		}
	}
	walk("", data, 0)
	delete(fields, ".attributes") // It ends most records, and is null in every one seen.
	return fields
}

// lacksFields reports whether a list row lacks a field, or a value, that the same object has when read by id.
func lacksFields(row, whole json.RawMessage) bool {
	if row == nil {
		return false
	}
	listed := filledFields(row)
	for field, filled := range filledFields(whole) {
		if listedFilled, present := listed[field]; !present || filled && !listedFilled {
			return true
		}
	}
	return false
}

// coversAllFields reports whether every field of the samples has a value in some
// row. A field that is empty in all rows may be unused, or may be left out of lists.
func coversAllFields(listed, samples listing) bool {
	const mostRows = 500
	unproven := map[string]bool{}
	for _, sample := range samples {
		for field := range filledFields(sample) {
			unproven[field] = true
		}
	}
	examined := 0
	for _, row := range listed {
		for field, filled := range filledFields(row) {
			if filled {
				delete(unproven, field)
			}
		}
		if examined++; len(unproven) == 0 || examined == mostRows {
			break
		}
	}
	return len(unproven) == 0
}
