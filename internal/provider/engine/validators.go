package engine

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Check makes a validator of a function.
type Check func(text string) error

// doubt is a result of a Check that only warns.
type doubt struct{ error }

func (Check) Description(context.Context) string { return "must be well formed" }

func (c Check) MarkdownDescription(ctx context.Context) string { return c.Description(ctx) }

func (c Check) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if !isSet(req.ConfigValue) {
		return
	}
	if err := c(req.ConfigValue.ValueString()); errors.As(err, new(doubt)) {
		resp.Diagnostics.AddAttributeWarning(req.Path, "VSA may not take this "+req.Path.String(), advice.Sentence(err))
	} else if err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid "+req.Path.String(), advice.Sentence(err))
	}
}

var AnID Check = func(text string) error {
	switch {
	case rest.ID(text).Valid():
		return nil
	case text == "":
		return advice.Errorf("the id is empty").Next("To leave it unset, write null. If it is an organization's default group or department, VSA did not show that: see the warning.")
	case rest.ID(strings.TrimSpace(text)).Valid():
		return advice.Errorf("the id %q has a space or a line break around it", text).Next("Remove it, or wrap the value in trimspace().")
	}
	return advice.Errorf("%q is not an id, which is a string of digits", text).Next("Refer to a resource's id, or look the name up with a data source.")
}

// AName refuses what a server would trim or drop, and so never read back the same.
var AName Check = func(text string) error {
	switch {
	case strings.TrimSpace(text) == "":
		return advice.Errorf("the name is empty").Next("Give it at least one character.")
	case strings.TrimSpace(text) != text:
		return advice.Errorf("the name %q starts or ends with a space or a line break", text).Next("Remove it, or wrap the value in trimspace().")
	case strings.ContainsFunc(text, unicode.IsControl):
		return advice.Errorf("the name %q holds a line break or another control character", text).Next("Write it on one line.")
	}
	return nil
}

// ASegment is one part of a dotted name.
var ASegment Check = func(text string) error {
	if strings.Contains(text, ".") {
		return advice.Errorf("the name %q holds a dot, which VSA puts between a parent's name and a child's", text).
			Next("Give the last segment alone, and name the parent with parent_id.")
	}
	return AName(text)
}

// AFieldName becomes a segment of a route, where a web server gives these characters another meaning even when they are escaped.
var AFieldName Check = func(text string) error {
	if strings.ContainsAny(text, `/\`) || text != "" && strings.Trim(text, ".") == "" {
		return advice.Errorf("the name %q holds a slash or is only dots, so VSA's routes could not address the field", text).Next("Choose another name.")
	}
	if err := AName(text); err != nil || !strings.ContainsAny(text, rest.RiskyInPath) {
		return err
	}
	return doubt{advice.Errorf("the name %q holds a character that a web server may refuse in an address (one of %s)", text, rest.RiskyInPath).
		Next("Such a server creates the field, but cannot set its values, rename it or delete it. Prefer another name.")}
}
