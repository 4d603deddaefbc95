package mirror

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Released takes the zips of one release from a folder.
func Released(dir string) (Source, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return Source{}, advice.Errorf("cannot read the folder of zips: %w", err).Next("Name the folder into which you downloaded the release.")
	}
	var versions []string
	for _, entry := range entries {
		if match := zipName.FindStringSubmatch(entry.Name()); match != nil {
			versions = append(versions, match[1])
		}
	}
	if versions = sortedSet(versions); len(versions) != 1 {
		return Source{}, advice.Errorf("%s holds the zips of %d versions %v", dir, len(versions), versions).
			Next("Put those of one release there, with names like %s.", ZipName("1.2.3", runners))
	}
	return Source{Version: versions[0], Zip: func(platform, _ string) (string, error) {
		file := filepath.Join(dir, ZipName(versions[0], platform))
		if _, err := os.Stat(file); err != nil {
			return "", advice.Errorf("there is no zip for %s: %w", platform, err).Next("Download it too, or leave that platform out.")
		}
		return file, nil
	}}, nil
}

// Compiled builds the module in the working directory, with the release's flags. It tells its progress to out.
func Compiled(ctx context.Context, version string, out io.Writer) Source {
	return Source{Version: version, Zip: func(platform, scratch string) (string, error) {
		fmt.Fprintf(out, "Compiling for %s. The first time, this takes a few minutes.\n", platform)
		system, architecture, _ := strings.Cut(platform, "_")
		built := filepath.Join(scratch, program+"_v"+version)
		if system == "windows" {
			built += ".exe"
		}
		build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", built, ".")
		build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
		if output, err := build.CombinedOutput(); err != nil {
			return "", advice.Errorf("cannot compile for %s (%w): %s", platform, err, bytes.TrimSpace(output)).Next("`go tool dist list` shows the platforms that there are.")
		}
		file := filepath.Join(scratch, ZipName(version, platform))
		return file, Pack(built, file, zip.Deflate)
	}}
}

// Pack puts a program in a zip. The zip holds no time, so the same program always gives the same bytes.
func Pack(program, file string, method uint16) error {
	content, err := os.ReadFile(program)
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	header := &zip.FileHeader{Name: filepath.Base(program), Method: method}
	header.SetMode(0o755)
	entry, err := archive.CreateHeader(header)
	if err != nil {
		return err
	}
	_, err = entry.Write(content)
	return errors.Join(err, archive.Close(), os.WriteFile(file, packed.Bytes(), 0o600))
}
