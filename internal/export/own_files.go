package export

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// Two comments carry all that one export tells the next. Users' folders hold them, so neither is ever reworded.
const (
	// header marks a file as the export's, and is followed by the server's address.
	header = "# Kept up to date by terraform-provider-vsa export, from "
	// idComment is followed by the quoted id of the object that the next block stands for.
	idComment = "# VSA id: "
)

// byteOrderMark is what some Windows editors put at the start of a file.
const byteOrderMark = "\uFEFF"

// block is a resource or a data source in one of the export's files.
type block struct {
	file    string
	kind    *provider.Type
	address address
	// id is "" until the comment above the block, the state or an import block gives it.
	id string
	// comments are the user's, and text is the block itself.
	comments, text string
	// importID is that of the block's import block, if the export's files have one.
	importID string
	// unmarked is set in a file of version 0.1, which has no comments with ids.
	unmarked bool
}

// body parses the block by itself, so that its ranges are places in text.
func (b *block) body() *hclsyntax.Body {
	file, _ := hclsyntax.ParseConfig([]byte(b.text), b.file, hcl.InitialPos) // It has been parsed as a part of its file.
	body, _ := file.Body.(*hclsyntax.Body)
	return body.Blocks[0].Body
}

func (b *block) sets(argument string) bool { return b.body().Attributes[argument] != nil }

// references returns what the block's expressions refer to.
func (b *block) references() (all []hcl.Traversal) {
	_ = hclsyntax.VisitAll(b.body(), func(node hclsyntax.Node) hcl.Diagnostics {
		if reference, is := node.(*hclsyntax.ScopeTraversalExpr); is {
			all = append(all, reference.Traversal)
		}
		return nil
	})
	return all
}

var unmarkedName = regexp.MustCompile(`^(org-[^_]+|server|lookups)\.tf$`)

// isUnmarkedExport recognises a file of version 0.1 by its name, and by holding nothing that a person would add.
func isUnmarkedExport(name, source string, body *hclsyntax.Body) bool {
	if !unmarkedName.MatchString(name) || len(body.Blocks) == 0 {
		return false
	}
	imports := false
	for _, b := range body.Blocks {
		imports = imports || b.Type == "import"
		if b.Type != "import" && (exportedKind(b) == nil || (b.Type == "data") != (name == lookupsFile)) {
			return false
		}
	}
	tokens, _ := hclsyntax.LexConfig([]byte(source), name, hcl.InitialPos)
	return !slices.ContainsFunc(tokens, func(token hclsyntax.Token) bool {
		comment := strings.TrimSpace(string(token.Bytes))
		// With its header taken off, a file is the user's. With import blocks, a remark alone does not make it so.
		return token.Type == hclsyntax.TokenComment && (strings.HasPrefix(comment, idComment) || !imports && !isNote(comment))
	})
}

// isNote also knows the notes of version 0.1 by their first words, however they are worded now.
func isNote(line string) bool {
	return strings.HasPrefix(line, "# VSA does not list this scope's") || strings.HasPrefix(line, "# VSA may not show all of a schedule") ||
		slices.ContainsFunc(exported, func(kind *provider.Type) bool { return line == "# "+kind.Export.Note })
}

// exportedKind returns the type of a block that an export could have written, or nil.
func exportedKind(b *hclsyntax.Block) *provider.Type {
	if len(b.Labels) != 2 || b.Body.Attributes["count"] != nil || b.Body.Attributes["for_each"] != nil {
		return nil
	}
	if kind := kindNamed(b.Labels[0]); kind != nil && (b.Type == "resource" && kind.Exported() || b.Type == "data" && kind.DataSource != nil) {
		return kind
	}
	return nil
}

// findHeader returns what stands above the header, and the server's address in it.
func findHeader(source string) (preamble, server string, found bool) {
	start := 0
	for line := range strings.Lines(source) {
		if server, found = strings.CutPrefix(strings.TrimSpace(strings.TrimPrefix(line, byteOrderMark)), header); found {
			return source[:start], server, true
		}
		start += len(line)
	}
	return "", "", false
}

// takeIfOwn cuts one of the export's files into its blocks.
func (f *folder) takeIfOwn(name string, body *hclsyntax.Body) error {
	source := f.contents[name]
	preamble, server, marked := findHeader(source)
	if marked && !strings.EqualFold(server, f.server) {
		return advice.Errorf("%s was exported from %s, and this is %s, where all of it would look deleted", name, server, f.server).
			Next("Check VSA_URL. If the server has moved, correct its address at the top of each exported file.")
	}
	if f.own[name] = marked || isUnmarkedExport(name, source, body); !f.own[name] {
		return nil
	}
	blocks := map[address]*block{}
	for _, b := range body.Blocks {
		if kind := exportedKind(b); kind != nil {
			found := &block{file: name, kind: kind, address: addressOf(b), unmarked: !marked}
			blocks[found.address], f.blocks = found, append(f.blocks, found)
		}
	}
	end := 0
	if len(body.Blocks) == 0 || len(preamble) <= body.Blocks[0].Range().Start.Byte {
		end, f.preambles[name] = len(preamble), strings.ReplaceAll(strings.TrimPrefix(preamble, byteOrderMark), "\r\n", "\n")
	}
	for _, b := range body.Blocks {
		comments, id := readComments(source[end:b.Range().Start.Byte])
		text := strings.ReplaceAll(source[b.Range().Start.Byte:b.Range().End.Byte], "\r\n", "\n") + "\n"
		end = b.Range().End.Byte
		if exportedKind(b) != nil {
			found := blocks[addressOf(b)]
			found.id, found.comments, found.text = id, found.comments+comments, text
		} else if imported, fixed := readImport(b.Body); b.Type == "import" && fixed && len(b.Body.Attributes) == 2 && blocks[imported.to] != nil {
			found := blocks[imported.to]
			found.importID, found.comments = imported.id, found.comments+comments
		} else if b.Type == "removed" && strings.HasPrefix(name, strings.TrimSuffix(unseenFile, ".tf")) {
			f.unseen[plainAddress(argument(b.Body, "from"))] = true
		} else {
			f.added[name] = append(f.added[name], comments+f.release(b, id)+text)
		}
	}
	if comments, _ := readComments(source[end:]); comments != "" {
		f.added[name] = append(f.added[name], comments)
	}
	return nil
}

// release leaves an object out of the export if its id stands above a removed block. It returns the comment, which has to stay there.
func (f *folder) release(b *hclsyntax.Block, id string) string {
	kind := kindNamed(plainAddress(argument(b.Body, "from")).typeName)
	if b.Type != "removed" || kind == nil || id == "" {
		return ""
	}
	f.released = append(f.released, keyOf(kind, id))
	return idLine(id)
}

func idLine(id string) string { return fmt.Sprintf("%s%q\n", idComment, id) }

func addressOf(b *hclsyntax.Block) address {
	return address{b.Type == "data", b.Labels[0], b.Labels[1]}
}

// readComments takes the export's own lines out of what stands between two blocks.
func readComments(between string) (users, id string) {
	for line := range strings.Lines(strings.TrimPrefix(between, byteOrderMark)) {
		trimmed := strings.TrimSpace(line)
		if quoted, is := strings.CutPrefix(trimmed, idComment); is {
			id, _ = strconv.Unquote(quoted) // One that is damaged leaves the id to the state.
		} else if trimmed != "" && !strings.HasPrefix(trimmed, header) && !isNote(trimmed) {
			users += strings.TrimRight(line, "\r\n") + "\n"
		}
	}
	return users, id
}

// heading returns the comments above an object's block.
func heading(o *object) (text string) {
	if o.block != nil {
		text = o.block.comments
	}
	if o.kind.Export.Note != "" && !o.lookup {
		text += "# " + o.kind.Export.Note + "\n"
	}
	return text + idLine(o.ID)
}
