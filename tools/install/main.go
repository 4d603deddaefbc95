// Command install does the work of `make install`: it copies the built
// programs to where Terraform, OpenTofu and the shell look for them.
package main

import (
	"cmp"
	"log"
	"os"

	"terraform.local/community/terraform-provider-vsa/internal/release"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./tools/install FOLDER")
	}
	plugins, err := impliedMirror()
	if err != nil {
		log.Fatalf("Cannot find the home folder: %v. Set that variable and try again.", err)
	}
	commands, err := goBin()
	if err != nil {
		log.Fatalf("Cannot find where go install puts commands: %v. Set GOBIN and try again.", err)
	}
	built := os.Args[1]
	if err := cmp.Or(installProvider(os.Stdout, built, plugins, release.Version), installCommands(os.Stdout, built, commands)); err != nil {
		log.Fatalf("Cannot install: %v. Check that you may write to that folder and that its disk has room.", err)
	}
}
