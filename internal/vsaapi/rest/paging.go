package rest

import (
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

const (
	// pageSize is VSA's cap, whatever $top says.
	pageSize = 100
	// MaxPages bounds one listing: a million rows.
	MaxPages = 10_000
	// maxPasses bounds the re-reading of a list that keeps changing.
	maxPasses = 3
)

// pager reads one list, every page of it.
type pager[T any] struct {
	client *Client
	route  string
	size   int
	// parse decodes a row and returns its key, or "" if the list has no keys.
	parse func(json.RawMessage) (T, string, error)
}

type page[T any] struct {
	rows  []T
	keys  []string
	total int
	// sum recognises a page that comes twice.
	sum uint32
}

func withQuery(route, query string) string {
	if strings.Contains(route, "?") {
		return route + "&" + query
	}
	return route + "?" + query
}

func (p pager[T]) pageRoute(skip int) string {
	query := fmt.Sprintf("$top=%d", p.size)
	if skip > 0 {
		query += fmt.Sprintf("&$skip=%d", skip)
	}
	return withQuery(p.route, query)
}

func (p pager[T]) page(ctx context.Context, skip int) (page[T], error) {
	opened, err := p.client.get(ctx, p.pageRoute(skip))
	if err != nil {
		return page[T]{}, err
	}
	return p.open(opened)
}

func (p pager[T]) open(opened Result) (page[T], error) {
	raw, err := opened.rows()
	if err != nil {
		return page[T]{}, unexpectedShape(err)
	}
	read := page[T]{rows: make([]T, len(raw)), keys: make([]string, len(raw)), total: opened.total, sum: crc32.ChecksumIEEE(opened.data)}
	for i, data := range raw {
		if read.rows[i], read.keys[i], err = p.parse(data); err != nil {
			return page[T]{}, err
		}
	}
	return read, nil
}

// all returns every row once. A row that is added or removed between two pages
// shifts the rest, so a list that changed meanwhile is read again. first is the
// first page if the caller has it.
func (p pager[T]) all(ctx context.Context, first *page[T]) ([]T, error) {
	var passes []page[T]
	for range maxPasses {
		pages, err := p.pass(ctx, first)
		if err != nil {
			return nil, err
		}
		rows, steady := merge(pages)
		if steady {
			return rows, nil
		}
		// Rows without keys cannot be matched with an earlier pass.
		if len(pages[0].keys) > 0 && pages[0].keys[0] == "" {
			passes = nil
		}
		first, passes = nil, append(pages, passes...)
	}
	// It never held still. A row that one pass skipped is in another.
	rows, _ := merge(passes)
	return rows, nil
}

func (p pager[T]) pass(ctx context.Context, first *page[T]) ([]page[T], error) {
	if first == nil {
		read, err := p.page(ctx, 0)
		if err != nil {
			return nil, err
		}
		first = &read
	}
	if len(first.rows) == 0 && first.total > 0 {
		return nil, p.stuck(first)
	}
	count := first.pages()
	if count > MaxPages {
		return nil, advice.Errorf("the list has %d rows in %d pages, over the limit of %d pages", first.total, count, MaxPages).Next("Narrow it with a filter.")
	}
	pages := make([]page[T], count)
	pages[0] = *first
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(p.client.Concurrency())
	for i := 1; i < count; i++ {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				pages[i], err = p.page(ctx, i*len(first.rows))
			}
			if err == nil && pages[i].sum == first.sum && pages[i].total == first.total && slices.Equal(pages[i].keys, first.keys) {
				return p.stuck(first)
			}
			return err
		})
	}
	return pages, group.Wait()
}

// stuck reports a route that counts more rows than it gives, as one that ignores $skip does.
func (p pager[T]) stuck(first *page[T]) error {
	return unexpectedShape(fmt.Errorf("%s gives only %d of its %d rows", Request{Method: http.MethodGet, Route: p.route}, len(first.rows), first.total))
}

// pages returns the length of the list that this is the first page of.
func (p page[T]) pages() int {
	if len(p.rows) == 0 || p.total <= len(p.rows) {
		return 1
	}
	return (p.total-1)/len(p.rows) + 1
}

// merge joins pages, keeping the first row with each key, and reports whether they are of one unchanged list.
func merge[T any](pages []page[T]) (rows []T, steady bool) {
	count := 0
	for _, read := range pages {
		count += len(read.rows)
	}
	rows, steady = make([]T, 0, count), true
	seen := make(map[string]bool, count)
	for _, read := range pages {
		steady = steady && read.total == pages[0].total
		for i, key := range read.keys {
			if key != "" && seen[key] {
				steady = steady && len(pages) == 1
				continue
			}
			seen[key] = true
			rows = append(rows, read.rows[i])
		}
	}
	return rows, steady
}
