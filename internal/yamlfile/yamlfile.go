// Package yamlfile reads the customers' file as its author meant it. A scalar stays
// the text that was written, and what could be meant in two ways is refused.
package yamlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The limits of a file. MaxBytes and MaxValues also hold with every alias written out.
const (
	MaxBytes  = 16 << 20
	MaxValues = 2_000_000
	MaxDepth  = 32
)

// Kind says which of a Value's fields is set.
type Kind int

// The kinds of value. Only force_destroy is ever a Bool.
const (
	Null Kind = iota
	Text
	Bool
	List
	Map
)

// Value is a part of a file, with its aliases and merges resolved.
type Value struct {
	Kind    Kind
	Text    string
	Bool    bool
	Items   []Value
	Entries []Entry
}

// Entry is a key of a map, and its value.
type Entry struct {
	Key   string
	Value Value
}

// Fault is one reason to refuse a file.
type Fault struct {
	// Line counts from 1. It is 0 for a fault of the whole file.
	Line int
	// Customer is the top-level key that the line is under, if there is one.
	Customer string
	// Message gives the cause and the cure.
	Message string
}

func (f Fault) String() string {
	switch {
	case f.Line == 0:
		return f.Message
	case f.Customer == "":
		return fmt.Sprintf("Line %d: %s", f.Line, f.Message)
	}
	return fmt.Sprintf("Line %d, customer %s: %s", f.Line, excerpt(f.Customer), f.Message)
}

// Faults is the error of Decode, in the order of the lines.
type Faults []Fault

func (all Faults) Error() string {
	const shown = 100
	var lines []string
	for _, fault := range all[:min(len(all), shown)] {
		lines = append(lines, fault.String())
	}
	if len(all) > shown {
		lines = append(lines, fmt.Sprintf("There are %d more faults.", len(all)-shown))
	}
	return strings.Join(lines, "\n")
}

// Decode reads a file. One with nothing but comments is Null.
func Decode(text string) (Value, error) {
	if len(text) > MaxBytes {
		return Value{}, Faults{{Message: fmt.Sprintf("The file is larger than %d MiB. Split the customers over several files.", MaxBytes>>20)}}
	}
	file := newSource(text)
	documents, faults := parse(file)
	r := newResolver(file)
	value := r.documents(documents)
	if faults = append(faults, r.faults...); len(faults) > 0 {
		// Until a conflict is resolved, the other faults would mislead.
		if markers := conflictMarkers(file); len(markers) > 0 {
			return Value{}, markers
		}
		slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Line, b.Line) })
		return Value{}, slices.Compact(faults)
	}
	return value, nil
}

// excerpt keeps a message short, whatever the file holds.
func excerpt(text string) string {
	const longest = 80
	if head := fmt.Sprintf("%.*s", longest, text); head != text {
		return head + "..."
	}
	return text
}
