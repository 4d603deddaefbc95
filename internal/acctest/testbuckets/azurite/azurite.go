// Package azurite runs Microsoft's storage emulator on loopback for tests.
package azurite

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

const (
	account    = "loopback"
	startLimit = 2 * time.Minute
	// exitWithParent ends Azurite when its standard input closes, so that a test that is killed leaves nothing running.
	exitWithParent = `data:text/javascript,process.stdin.on("end",()=>process.exit()).resume()`
)

var listening = regexp.MustCompile(`successfully listens on http://(127\.0\.0\.1:\d+)`)

// Start serves Azure Blob Storage from memory, with an account key of its own.
func Start() (*testbuckets.Server, error) {
	return testbuckets.Serve(func(address string) (testbuckets.Service, error) {
		key := base64.StdEncoding.EncodeToString([]byte(rand.Text()))
		credential, err := azblob.NewSharedKeyCredential(account, key)
		if err != nil {
			return testbuckets.Service{}, err
		}
		client, err := azblob.NewClientWithSharedKeyCredential("http://"+address+"/"+account, credential, nil)
		if err != nil {
			return testbuckets.Service{}, err
		}
		emulator, stop, err := launch(key)
		if err != nil {
			return testbuckets.Service{}, err
		}
		proxy := httputil.NewSingleHostReverseProxy(emulator)
		proxy.ErrorLog = log.New(io.Discard, "", 0) // Clients that hang up are part of the tests.
		return testbuckets.Service{
			Handler: proxy,
			Env:     []string{"AZURE_STORAGE_ACCOUNT=" + account, "AZURE_STORAGE_KEY=" + key, "AZURE_STORAGE_SAS_TOKEN="},
			StoreURL: func(container string) string {
				return "azblob://" + container + "/vsa/tokens?protocol=http&localemu=true&domain=" + address
			},
			CreateBucket: func(name string) error {
				_, err := client.CreateContainer(context.Background(), name, nil)
				return err
			},
			Stop: stop,
		}, nil
	})
}

func launch(key string) (address *url.URL, stop func(), err error) {
	script, err := findScript()
	if err != nil {
		return nil, nil, err
	}
	ctx, kill := context.WithCancel(context.Background())
	node := exec.CommandContext(ctx, "node", "--import", exitWithParent, script,
		"--blobHost", "127.0.0.1", "--blobPort", "0", "--inMemoryPersistence", "--silent", "--skipApiVersionCheck", "--disableTelemetry")
	node.Env = append(os.Environ(), "AZURITE_ACCOUNTS="+account+":"+key)
	node.Stderr = os.Stderr
	_, noInput := node.StdinPipe()
	output, noOutput := node.StdoutPipe()
	if err := errors.Join(noInput, noOutput, node.Start()); err != nil {
		kill()
		return nil, nil, fmt.Errorf("cannot start Azurite, which needs Node.js 20 or later on PATH: %w", err)
	}
	stop = func() {
		kill()
		_ = node.Wait()
	}
	defer time.AfterFunc(startLimit, kill).Stop()
	var said strings.Builder
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return &url.URL{Scheme: "http", Host: match[1]}, stop, nil
		}
		said.WriteString(lines.Text() + "\n")
	}
	stop()
	return nil, nil, fmt.Errorf("the Azurite process did not start listening:\n%s", said.String())
}

// findScript looks upwards from the working directory, which for a test is its package's.
func findScript() (string, error) {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		script := filepath.Join(dir, "tools", "azurite", "node_modules", "azurite", "dist", "src", "blob", "main.js")
		if _, err := os.Stat(script); err == nil {
			return script, nil
		}
	}
	return "", errors.New("the Azure tests need Azurite, which is not installed: run `npm ci` in tools/azurite")
}
