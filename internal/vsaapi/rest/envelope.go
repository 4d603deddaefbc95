package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Result is what a successful reply holds.
type Result struct {
	// data is nil when the reply had no body or no Result.
	data json.RawMessage
	// total is TotalRecords, or unpaged.
	total int
	// body is the whole reply, or nil after a 204.
	body []byte
}

const unpaged = -1

type envelope struct {
	Result       json.RawMessage
	ResponseCode Field[Text]
	Status       Field[Text]
	Error        Field[json.RawMessage]
	TotalRecords Field[Int]
}

// openEnvelope judges a reply. A failure that VSA itself reports is an *Error,
// whether it comes as an HTTP status or inside HTTP 200.
func openEnvelope(reply vsahttp.Reply, secrets ...string) (Result, error) {
	body := bytes.TrimSpace(reply.Body)
	succeeded := reply.Status/100 == 2
	switch {
	case reply.Status == http.StatusNoContent:
		return Result{total: unpaged}, nil
	case succeeded && len(body) == 0:
		return Result{total: unpaged, body: []byte{}}, nil
	}
	var outer envelope
	err := json.Unmarshal(body, &outer)
	if syntax, broken := errors.AsType[*json.SyntaxError](err); broken {
		if strings.Contains(syntax.Error(), "exceeded max depth") {
			return Result{}, advice.Errorf("the reply nests deeper than the limit of 10,000 levels").Next("Check that url names the VSA server.")
		}
		return Result{}, reply.Foreign(secrets...)
	}
	status := reply.Status
	if succeeded {
		if !outer.ResponseCode.Present && !outer.Status.Present && outer.Result == nil && !outer.complains() {
			return Result{data: body, total: unpaged, body: body}, nil
		}
		if err != nil {
			return Result{}, unexpectedShape(err)
		}
		if status, succeeded = outer.verdict(status); succeeded {
			return Result{data: outer.Result, total: outer.total(), body: body}, nil
		}
	}
	if err != nil || !fromVSA(body) {
		return Result{}, reply.Foreign(secrets...)
	}
	return Result{}, outer.failure(status, secrets)
}

// The one long code seen is an HTTP status plus four digits.
var failureCode = regexp.MustCompile(`^[45][0-9][0-9]`)

// verdict reads an envelope that came with a successful status, and returns the status that it stands for.
func (e envelope) verdict(sent int) (status int, succeeded bool) {
	code := string(e.ResponseCode.Value)
	if status, err := strconv.Atoi(failureCode.FindString(code)); err == nil {
		return status, false
	}
	return sent, code == "0" || strings.HasPrefix(code, "20") || SameName(e.Status.Value, "OK") ||
		code == "" && e.Status.Value == "" && !e.complains()
}

// complains reports whether Error holds more than the "None" of a success.
func (e envelope) complains() bool {
	return !slices.Contains([]string{"", `"None"`, "false"}, string(e.Error.Value))
}

func (e envelope) total() int {
	if !e.TotalRecords.Present || e.TotalRecords.null || e.TotalRecords.Value < 0 {
		return unpaged
	}
	return int(e.TotalRecords.Value)
}

// fromVSA tells VSA's envelope from a gateway's JSON, whose keys start in lower
// case. It matters because only VSA's own word may remove a resource.
func fromVSA(body []byte) bool {
	var keys map[string]json.RawMessage
	return json.Unmarshal(body, &keys) == nil && (keys["ResponseCode"] != nil || keys["Error"] != nil || keys["Result"] != nil)
}

func (e envelope) failure(status int, secrets []string) *Error {
	var text Text
	if text.UnmarshalJSON(e.Error.Value) != nil {
		text = Text(e.Error.Value)
	}
	if !e.complains() {
		text = cmp.Or(e.Status.Value, Text(http.StatusText(status)))
	}
	return &Error{Status: status, Text: vsahttp.Quote(string(text), secrets...)}
}

// rows returns the data as a list: VSA may give one object bare or in an array of one.
// No rows reads as "deleted", so that is believed only from VSA itself.
func (r Result) rows() (rows []json.RawMessage, err error) {
	switch {
	case len(r.data) == 0 || string(r.data) == "null":
	case r.data[0] != '[':
		return []json.RawMessage{r.data}, nil
	default:
		err = json.Unmarshal(r.data, &rows)
	}
	if err == nil && len(rows) == 0 && r.body != nil && !fromVSA(r.body) {
		err = errors.New("it is empty and has no envelope, so it may be a proxy's")
	}
	return rows, err
}

func decode[T any](data json.RawMessage) (T, error) {
	var value T
	if err := json.Unmarshal(data, &value); err != nil {
		return value, unexpectedShape(err)
	}
	return value, nil
}

// only returns the one object in a result, or ErrNotFound when VSA gave none.
func only[T any](r Result) (T, error) {
	var none T
	if r.data == nil {
		return none, unexpectedShape(errors.New("it holds no result"))
	}
	switch rows, err := r.rows(); {
	case err != nil:
		return none, unexpectedShape(err)
	case len(rows) == 0:
		return none, ErrNotFound
	case len(rows) > 1:
		return none, unexpectedShape(fmt.Errorf("it holds %d objects where one was asked for", len(rows)))
	default:
		return decode[T](rows[0])
	}
}

func GetOne[T any](ctx context.Context, c *Client, route string) (T, error) {
	opened, err := c.get(ctx, route)
	if err != nil {
		var none T
		return none, err
	}
	return only[T](opened)
}
