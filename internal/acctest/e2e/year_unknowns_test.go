//go:build unix

package e2e

import (
	"fmt"
	"hash/crc32"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// unknowns passes some arguments through terraform_data. Each is then unknown in the plan in which it changes, and all are when round does.
type unknowns struct {
	arguments []string
	round     int
}

var (
	mayBeUnknown = strings.Fields(`name ref parent_id organization_id organization_ids machine_group_id department_id staff_id
		scope_id user_id role_ids agent_id procedure_id value computer_name kind upgrade_agent`)
	argumentLine = regexp.MustCompile(`(?m)^ *(\w+) *= (.+)$`)
)

func (y *year) chooseUnknowns() {
	order := rapid.Permutation(mayBeUnknown).Draw(y.rapid, "arguments")
	y.unknowns.arguments = order[:len(order)*y.choose("thirds of them that are unknown", 3)/3]
}

// writeWithUnknowns labels each terraform_data by its expression, so that it needs no moved block. Of those that stay, half are updated and half replaced.
func (y *year) writeWithUnknowns(file, config string) {
	blocks := map[string]bool{}
	config = argumentLine.ReplaceAllStringFunc(config, func(line string) string {
		parts := argumentLine.FindStringSubmatch(line)
		if !slices.Contains(y.unknowns.arguments, parts[1]) || parts[2] == "null" {
			return line
		}
		sum := crc32.ChecksumIEEE([]byte(file + line))
		address := fmt.Sprintf("terraform_data.v%x", sum)
		blocks[resourceBlock(address, fmt.Sprintf("input = { value = %s, round = %d }", parts[2], y.unknowns.round), fmt.Sprint("triggers_replace = ", y.unknowns.round*int(sum%2)))] = true
		return fmt.Sprintf("%s = %s.output.value", parts[1], address)
	})
	must(y.t, y.Write(file, config+strings.Join(slices.Sorted(maps.Keys(blocks)), "")))
}
