package e2e

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedCode   = regexp.MustCompile("(?s)```.*?```")
	relativeLink = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$|<a id="(.*?)">`)
	punctuation  = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func anchorsOf(page string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		anchors = append(anchors, match[2]+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	root, links := os.DirFS(repository), 0
	for _, pattern := range []string{"*.md", "contributing/*.md", "docs/*.md", "docs/*/*.md", "examples/*/*.md", "modules/*/*.md"} {
		pages, err := fs.Glob(root, pattern)
		must(t, err)
		for _, page := range pages {
			text, err := fs.ReadFile(root, page)
			must(t, err)
			for _, link := range relativeLink.FindAllStringSubmatch(fencedCode.ReplaceAllString(string(text), ""), -1) {
				target := page
				if links++; link[1] != "" {
					target = path.Join(path.Dir(page), link[1])
				}
				linked, _ := fs.ReadFile(root, target) // A folder has no anchors.
				if _, err := fs.Stat(root, target); err != nil || link[2] != "" && !slices.Contains(anchorsOf(string(linked)), link[2]) {
					t.Errorf("%s has a broken link: %s", page, link[0][1:])
				}
			}
		}
	}
	equal(t, "links were found", links > 0, true)
}
