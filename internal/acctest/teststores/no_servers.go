//go:build !servers

package teststores

var realServers []Kind
