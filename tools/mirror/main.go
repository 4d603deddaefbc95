// Command mirror does the work of `make mirror`: it puts the provider beside a
// configuration for each of a team's platforms, with a lock file that is valid on all of them.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/mirror"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/release"
)

// request is the command line.
type request struct{ config, platforms, zips string }

func main() {
	log.SetFlags(0)
	var r request
	flag.StringVar(&r.config, "config", "", "the folder in which terraform runs")
	flag.StringVar(&r.platforms, "platforms", "", "such as \"linux_amd64 darwin_arm64\"; by default those that the mirror has, or linux_amd64 and this machine's")
	flag.StringVar(&r.zips, "zips", "", "a folder of a release's zips, to use in place of compiling")
	flag.Parse()
	if err := r.run(context.Background(), os.Stdout); err != nil {
		log.Fatalf("Cannot write the mirror: %v", err)
	}
}

func (r request) run(ctx context.Context, out io.Writer) (err error) {
	if r.config == "" {
		return errors.New("name the folder in which you run terraform, as in `make mirror CONFIG=../infrastructure`")
	}
	target := mirror.Mirror{Config: expandHome(r.config), Address: provider.Address}
	platforms := strings.Fields(strings.NewReplacer(",", " ", "/", "_").Replace(r.platforms))
	if len(platforms) == 0 {
		platforms = target.DefaultPlatforms()
	}
	source := mirror.Compiled(ctx, release.Version, out)
	if r.zips != "" {
		if source, err = mirror.Released(expandHome(r.zips)); err != nil {
			return err
		}
	}
	removed, err := target.Write(source, platforms)
	for _, name := range removed {
		fmt.Fprintln(out, "Removed", name)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Wrote %s %s for %s:\n  %s\nRun terraform init there, and commit terraform.d and %s.\n",
		provider.Address, source.Version, strings.Join(platforms, ", "), target.Dir(), mirror.LockFile)
	if strings.Contains(source.Version, "-") {
		fmt.Fprintf(out, "This is a pre-release, which init takes only with version = %q in required_providers.\n", source.Version)
	}
	return nil
}

// expandHome is for the shells that leave the ~ in CONFIG=~/folder as it is.
func expandHome(path string) string {
	home, err := os.UserHomeDir()
	if rest, inHome := strings.CutPrefix(path, "~/"); inHome && err == nil {
		return filepath.Join(home, rest)
	}
	return path
}
