// Package inprocess drives the provider through the plugin protocol, as Terraform does, but inside this process.
package inprocess

import (
	"context"
	"errors"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// Start returns a configured provider. Its plan guards remember what it has planned, so it serves one plan or one apply.
func Start(ctx context.Context, options provider.Options) (tfprotov6.ProviderServer, error) {
	server := plugin.NewServer(options)
	configured, err := server.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{})
	if err != nil {
		return nil, err
	}
	return server, Failure(configured.Diagnostics)
}

// Failure returns the errors among diagnostics, or nil.
func Failure(diagnostics []*tfprotov6.Diagnostic) error {
	return joined(diagnostics, tfprotov6.DiagnosticSeverityError)
}

func joined(diagnostics []*tfprotov6.Diagnostic, severity tfprotov6.DiagnosticSeverity) error {
	var all []error
	for _, diagnostic := range diagnostics {
		if diagnostic.Severity == severity {
			all = append(all, errors.New(strings.TrimSuffix(diagnostic.Summary+": "+diagnostic.Detail, ": ")))
		}
	}
	return errors.Join(all...)
}
