package vsasim

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"errors"
	"net/http"
	"net/url"
	"strings"
)

// The two download routes, which take no sign-in.
const (
	installerLinkPath     = "/mkDefault.asp"
	installerDownloadPath = "/api/v2.0/AssetManagement/asset/download-agent-package"
)

//go:embed installer.sh
var standInInstaller string

// LinkID is the number in a package's download link.
func (s *Server) LinkID(packageID string) string { return linkID(packageID, s.Switches()) }

func linkID(packageID string, switches Switches) string {
	if switches.LinkIDDiffers {
		return "9" + packageID[1:]
	}
	return packageID
}

// download answers the request if it is for an installer.
func (c *call) download() (answer reply, isDownload bool) {
	query := c.http.URL.Query()
	switch path := c.http.URL.Path; {
	case c.request.Method != http.MethodGet:
		return reply{}, false
	case strings.EqualFold(path, installerDownloadPath):
		return c.installer(query.Get("packageid")), true
	case !strings.EqualFold(path, installerLinkPath):
		return reply{}, false
	case c.switches.DownloadRedirects:
		target := installerDownloadPath + "?packageid=" + url.QueryEscape(query.Get("id"))
		return reply{status: http.StatusFound, header: http.Header{"Location": {target}}}, true
	}
	return c.installer(query.Get("id")), true
}

// installer serves a shell script for Linux and for an automatic package, that script in a zip for macOS, and for
// Windows a file that only begins as a program does.
func (c *call) installer(link string) reply {
	found := c.Packages.first(func(p *Package) bool { return linkID(p.ID, c.switches) == link })
	if found == nil && c.switches.UnknownLinkGivesPage {
		return page(http.StatusOK, "The package was not found")
	} else if found == nil {
		return page(http.StatusNotFound, "Not Found")
	}
	script := func(operatingSystem string) []byte {
		return []byte(strings.NewReplacer("@URL@", c.url, "@CA@", c.CACertificate(),
			"@GROUP@", found.MachineGroupID, "@SYSTEM@", operatingSystem).Replace(standInInstaller))
	}
	switch {
	case found.AgentType == "windows":
		return file("application/vnd.microsoft.portable-executable", []byte("MZ stands in for KcsSetup.exe, and does not run."))
	case found.AgentType == "mac" && c.switches.MacZipHoldsPkg:
		return zipped("Agent/agentsetup.pkg", script("Mac OS X"))
	case found.AgentType == "mac":
		return zipped("Agent/KcsSetup.app/Contents/MacOS/KcsSetup", script("Mac OS X"))
	}
	return file("application/octet-stream", script("Linux"))
}

func file(contentType string, content []byte) reply {
	return reply{status: http.StatusOK, contentType: contentType, body: content, binary: true}
}

func zipped(name string, content []byte) reply {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	entry, _ := writer.Create(name) // Nothing fails in memory.
	_, _ = entry.Write(content)
	_ = writer.Close()
	return file("application/zip", archive.Bytes())
}

// installAgent is how the stand-in installer reports that it ran.
func (s *Server) installAgent(machine Machine) error {
	if _, found := s.MachineGroups.Get(machine.MachineGroupID); !found || machine.ComputerName == "" {
		return errors.New("a machine needs a computer name and a machine group that exists")
	}
	machine.ChecksInAt = s.Now().Add(s.checkInDelay)
	s.Machines.Add(machine)
	return nil
}
