package rest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

func FuzzOpenEnvelope(f *testing.F) {
	for _, body := range []string{
		"", "null", "[]", "<title>hunter2</title>", `{"status":404,"error":"Not Found"}`, `{"responseCode":404}`,
		`{"Result":[{"OrgId":1}],"TotalRecords":1,"ResponseCode":0,"Status":"OK","Error":"None"}`,
		`{"Result":null,"ResponseCode":4030001,"Error":"hunter2"}`, `{"ResponseCode":"4.5"}`, `{"Error":{"hunter2":[]}}`, `{"Result":[]}`,
	} {
		for _, status := range []uint16{200, 204, 302, 400, 404, 503} {
			f.Add(status, []byte(body))
		}
	}
	f.Fuzz(func(t *testing.T, code uint16, body []byte) {
		status := 200 + int(code-200)%400
		opened, err := openEnvelope(vsahttp.Reply{Status: status, Body: body}, "hunter2")
		if err == nil {
			authtest.Equal(t, "class of a success", status/100, 2)
			authtest.Equal(t, "the data is JSON", opened.data == nil || json.Valid(opened.data), true)
			_, err = only[json.RawMessage](opened)
		}
		authtest.NoSecrets(t, fmt.Sprint(err), []string{"hunter2"})
		if refusal, ok := errors.AsType[*Error](err); ok && (refusal.Status < 200 || refusal.Status > 599) {
			t.Errorf("the error stands for status %d", refusal.Status)
		}
		if errors.Is(err, ErrNotFound) {
			var keys map[string]json.RawMessage
			authtest.Must(t, json.Unmarshal(bytes.TrimSpace(body), &keys))
			authtest.Equal(t, "a not-found has a key of VSA's", len(keys["Result"])+len(keys["ResponseCode"])+len(keys["Error"]) > 0, true)
		}
	})
}
