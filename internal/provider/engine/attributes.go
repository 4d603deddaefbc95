package engine

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/boolplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/int64planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// Shorthands for the shapes of attribute that resources share.

type Attributes = map[string]schema.Attribute

func RequiredText(description string, rules ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Required: true, MarkdownDescription: description, Validators: rules}
}

func OptionalText(description string, rules ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: rules}
}

func DefaultText(value, description string, rules ...validator.String) schema.StringAttribute {
	attribute := OptionalText(fmt.Sprintf("%s Defaults to `%s`.", description, value), rules...)
	attribute.Computed, attribute.Default = true, stringdefault.StaticString(value)
	return attribute
}

func hasDefault(attribute schema.Attribute) bool {
	text, _ := attribute.(schema.StringAttribute)
	flag, _ := attribute.(schema.BoolAttribute)
	return text.Default != nil || flag.Default != nil
}

// ComputedText keeps its value through an update, unless the resource's DerivedFrom says otherwise.
func ComputedText(description string) schema.StringAttribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: description, PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()}}
}

// Sensitive hides an attribute in plans and output.
func Sensitive(attribute schema.StringAttribute) schema.StringAttribute {
	attribute.Sensitive = true
	return attribute
}

// ServerText is an argument that, left unset, shows what VSA has.
func ServerText(description string, rules ...validator.String) schema.StringAttribute {
	attribute := ComputedText(description)
	attribute.Optional, attribute.Validators = true, rules
	return attribute
}

func DefaultBool(value bool, description string) schema.BoolAttribute {
	return schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(value),
		MarkdownDescription: fmt.Sprintf("%s Defaults to `%t`.", description, value)}
}

func ComputedBool(description string) schema.BoolAttribute {
	return schema.BoolAttribute{Computed: true, MarkdownDescription: description, PlanModifiers: []planmodifier.Bool{boolplanmodifier.UseStateForUnknown()}}
}

func ServerBool(description string) schema.BoolAttribute {
	attribute := ComputedBool(description)
	attribute.Optional = true
	return attribute
}

func OptionalCount(least, most int64, description string) schema.Int64Attribute {
	return schema.Int64Attribute{Optional: true, MarkdownDescription: description, Validators: []validator.Int64{int64validator.Between(least, most)}}
}

func RequiredCount(least, most int64, description string) schema.Int64Attribute {
	attribute := OptionalCount(least, most, description)
	attribute.Optional, attribute.Required = false, true
	return attribute
}

func ServerCount(least, most int64, description string) schema.Int64Attribute {
	attribute := OptionalCount(least, most, description)
	attribute.Computed, attribute.PlanModifiers = true, []planmodifier.Int64{int64planmodifier.UseStateForUnknown()}
	return attribute
}

func OptionalIDs(description string) schema.SetAttribute {
	return schema.SetAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: description,
		Validators: []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(AnID)}}
}

func RequiredIDs(description string) schema.SetAttribute {
	attribute := OptionalIDs(description)
	attribute.Optional, attribute.Required, attribute.Validators = false, true, append(attribute.Validators, setvalidator.SizeAtLeast(1))
	return attribute
}

func TextMap(description string, rules ...validator.Map) schema.MapAttribute {
	return schema.MapAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: description, Validators: rules}
}

// NamedValues is a map whose keys VSA knows as names.
func NamedValues(description string) schema.MapAttribute {
	return TextMap(description+" A null value is the same as leaving the key out.", mapvalidator.KeysAre(AName))
}

func OptionalObject(description string, inner Attributes, rules ...validator.Object) schema.SingleNestedAttribute {
	return schema.SingleNestedAttribute{Optional: true, MarkdownDescription: description, Attributes: inner, Validators: rules}
}
