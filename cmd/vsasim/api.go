package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// readBody takes the argument itself, or standard input for "-".
func (p process) readBody(argument string) (string, error) {
	if argument == "-" {
		piped, err := io.ReadAll(p.stdin)
		if err != nil {
			return "", fmt.Errorf("reading the body from standard input: %w", err)
		}
		argument = strings.TrimPrefix(string(piped), "\uFEFF")
	}
	if err := json.Unmarshal([]byte(argument), new(json.RawMessage)); err != nil {
		return "", fmt.Errorf("the body is not JSON: %w. In a shell, put it in single quotes", err)
	}
	return argument, nil
}

func callAPI(method, path, body string) command {
	return func(ctx context.Context, r *vsasim.Remote) (string, error) {
		reply, err := r.API(ctx, method, path, body)
		if err != nil {
			return "", err
		}
		var indented bytes.Buffer
		if json.Indent(&indented, reply, "", "  ") != nil {
			return string(reply), nil // A delete has no reply, and a few routes send XML.
		}
		return indented.String(), nil
	}
}
