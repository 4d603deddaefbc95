package vsaapi

import (
	"context"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Identifiers tell a machine from its namesakes. Each may be unset.
type Identifiers struct{ IPAddress, MACAddress, SerialNumber string }

// Any reports whether one is set.
func (i Identifiers) Any() bool { return i != Identifiers{} }

// Agree reports whether an agent shows all that are set.
func (i Identifiers) Agree(a Agent) bool {
	among := func(wanted string, shown rest.Text, plain func(string) string) bool {
		return wanted == "" || slices.ContainsFunc(append(severalIn(shown), string(shown)), func(one string) bool { return plain(one) != "" && plain(one) == plain(wanted) })
	}
	return among(i.IPAddress, a.IPAddress+" "+a.IPv6Address, plainIP) && among(i.MACAddress, a.MACAddress.Value, plainMAC) &&
		(i.SerialNumber == "" || plainSerial(i.SerialNumber) == plainSerial(string(a.SerialNumber.Value)))
}

// Describe says what an agent shows in place of those that are set.
func (i Identifiers) Describe(a Agent) string {
	var parts []string
	for _, part := range []struct {
		noun, wanted string
		shown        rest.Text
	}{
		{"IP address", i.IPAddress, a.IPAddress + " " + a.IPv6Address}, {"MAC address", i.MACAddress, a.MACAddress.Value}, {"serial number", i.SerialNumber, a.SerialNumber.Value},
	} {
		if part.wanted != "" {
			parts = append(parts, fmt.Sprintf("%s %q", part.noun, strings.TrimSpace(string(part.shown))))
		}
	}
	return strings.Join(parts, ", ")
}

// ShownBy fails if none of some agents has a field that an identifier needs. Kaseya's help lists neither of the two.
func (i Identifiers) ShownBy(agents ...Agent) error {
	lacks := func(field func(Agent) rest.Field[rest.Text]) bool {
		return len(agents) > 0 && !slices.ContainsFunc(agents, func(a Agent) bool { return field(a).Present })
	}
	const next = "Match by IP address instead, or look in the machine's own group."
	switch {
	case i.MACAddress != "" && lacks(func(a Agent) rest.Field[rest.Text] { return a.MACAddress }):
		return advice.Errorf("this server does not show an agent's MAC address").Next(next)
	case i.SerialNumber != "" && lacks(func(a Agent) rest.Field[rest.Text] { return a.SerialNumber }):
		return advice.Errorf("this server does not show an agent's serial number").Next(next)
	}
	return nil
}

// agentSample is a few of the server's agents, which show what fields its rows have.
type agentSample struct {
	mu   sync.Mutex
	read bool
	rows []Agent
}

// sampleAgents spares a wait for a field that will never come. All waits share its one request.
func (c *Client) sampleAgents(ctx context.Context, i Identifiers) ([]Agent, error) {
	if i.MACAddress == "" && i.SerialNumber == "" {
		return nil, nil
	}
	c.sample.mu.Lock()
	defer c.sample.mu.Unlock()
	if !c.sample.read {
		const enough = 50
		for row, err := range c.Agents().Stream(ctx) {
			if err != nil {
				return nil, err
			}
			if c.sample.rows = append(c.sample.rows, row); len(c.sample.rows) >= enough {
				break
			}
		}
		c.sample.read = true
	}
	return c.sample.rows, nil
}

// severalIn allows for a machine with more than one address.
func severalIn(shown rest.Text) []string {
	return strings.FieldsFunc(string(shown), func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

// plainIP returns one spelling of an address, with no prefix length or zone, or "".
func plainIP(text string) string {
	text, _, _ = strings.Cut(strings.Trim(strings.TrimSpace(text), "[]"), "/")
	address, err := netip.ParseAddr(text)
	if err != nil {
		return ""
	}
	return address.WithZone("").Unmap().String()
}

var twelveHexDigits = regexp.MustCompile(`^[0-9a-f]{12}$`)

// plainMAC returns an address as twelve digits, or "". Some tools drop the leading zero of each pair.
func plainMAC(text string) string {
	parts := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(":-.", r) || unicode.IsSpace(r) })
	for i, part := range parts {
		if len(parts) == 6 && len(part) == 1 {
			parts[i] = "0" + part
		}
	}
	return twelveHexDigits.FindString(strings.Join(parts, ""))
}

// plainSerial drops case, spaces and hyphens, and the maker's name that VMware puts before a machine's UUID.
func plainSerial(text string) string {
	parts := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune("-{}", r) || unicode.IsSpace(r) })
	return strings.TrimPrefix(strings.Join(parts, ""), "vmware")
}

// CheckIPAddress checks an IPv4 or IPv6 address.
func CheckIPAddress(text string) error {
	return checkIdentifier(text, plainIP, "an IP address", "10.0.0.5")
}

// CheckMACAddress checks a MAC address.
func CheckMACAddress(text string) error {
	return checkIdentifier(text, plainMAC, "a MAC address", "00:1a:2b:3c:4d:5e")
}

// CheckSerialNumber checks that a serial number is not blank.
func CheckSerialNumber(text string) error {
	return checkIdentifier(text, plainSerial, "a serial number", "CZC1234ABC")
}

func checkIdentifier(text string, plain func(string) string, noun, example string) error {
	if plain(text) == "" {
		return advice.Errorf("%q is not %s", text, noun).Next("Write it like %s, or write null to leave it unset.", example)
	}
	return nil
}

func showsHardware(a Agent) bool { return a.SerialNumber.Value != "" || a.MACAddress.Value != "" }

// isOtherHardware reports whether an account has passed to another machine between two of its rows.
func isOtherHardware(before, after Agent) bool {
	differ := func(a, b rest.Field[rest.Text]) bool { return a.Value != "" && b.Value != "" && a.Value != b.Value }
	if before.SerialNumber.Value != "" {
		return differ(before.SerialNumber, after.SerialNumber)
	}
	return differ(before.MACAddress, after.MACAddress)
}
