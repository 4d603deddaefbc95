package rest

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"
)

// Prober runs the probes side by side, within the client's limit on requests.
type Prober struct {
	runs []*ProbeRun
}

type ProbeRun struct {
	Probe
	done chan struct{}
	// texts are the strings in its replies.
	texts []string
}

func (p *Prober) start(name string, work func(*ProbeRun)) *ProbeRun {
	run := &ProbeRun{Probe: Probe{Name: name}, done: make(chan struct{})}
	p.runs = append(p.runs, run)
	go func() {
		defer close(run.done)
		work(run)
	}()
	return run
}

func (p *Prober) All(ctx context.Context, target ProbeTarget) *ProbeRun {
	return p.start(target.noun, func(run *ProbeRun) { run.read(ctx, target, target.route) })
}

func (p *Prober) Under(ctx context.Context, name string, parent *ProbeRun, of func(ID) ProbeTarget) *ProbeRun {
	const standIn = "PARENT"
	pattern := strings.Replace(of(standIn).route, standIn, "{id}", 1)
	return p.start(name, func(run *ProbeRun) {
		<-parent.done
		if len(parent.Samples) == 0 {
			run.Lacks = parent.Name
		}
		// Many a parent has no rows to show.
		for _, key := range parent.Samples {
			if run.read(ctx, of(ID(key)), pattern); run.Readings[0].Rows > 0 || run.Readings[0].Err != nil {
				return
			}
		}
	})
}

func (r *ProbeRun) read(ctx context.Context, target ProbeTarget, pattern string) {
	rows, err := target.rows(ctx)
	keys := make([]string, len(rows))
	for i, row := range rows {
		var unreadable error
		keys[i], unreadable = target.parse(row)
		err = cmp.Or(err, unreadable)
	}
	r.Readings = []Reading{r.reading(target, pattern, rows, err)}

	var wholes []json.RawMessage
	var failure error
	// The first rows tend to be built-in objects, which have little filled in.
	for _, i := range slices.Compact([]int{0, len(rows) / 2, max(0, len(rows)-1)}) {
		if len(rows) == 0 || keys[i] == "" {
			continue
		}
		r.Samples = append(r.Samples, keys[i])
		if target.fetch == nil || failure != nil {
			continue
		}
		var whole json.RawMessage
		if whole, failure = target.fetch(ctx, keys[i]); whole != nil {
			wholes = append(wholes, whole)
			r.ThinRows = r.ThinRows || lacksFields(rows[i], whole)
		}
	}
	if len(wholes) > 0 || failure != nil {
		r.Readings = append(r.Readings, r.reading(target, strings.Replace(target.ItemRoute, "{}", "{id}", 1), wholes, failure))
	}
}

func (r *ProbeRun) reading(target ProbeTarget, pattern string, rows []json.RawMessage, err error) Reading {
	shapes := fieldShapes{nameField: target.nameField, fields: map[string]*FieldShape{}}
	for _, row := range rows {
		shapes.object("", target.row, row)
		r.texts = append(r.texts, textsIn(row)...)
	}
	return Reading{Route: pattern, Rows: len(rows), Fields: shapes.sorted(), Err: err}
}

// Finish waits for every probe. A name that one reply has as a field and
// another as a value, such as a custom field's, is the user's and is withheld.
func (p *Prober) Finish() []Probe {
	texts := map[string]bool{}
	for _, run := range p.runs {
		<-run.done
		for _, text := range run.texts {
			texts[squeezed(text)] = true
		}
	}
	probes := make([]Probe, len(p.runs))
	for i, run := range p.runs {
		for j := range run.Readings {
			run.Readings[j].Fields = withholding(run.Readings[j].Fields, texts)
		}
		probes[i] = run.Probe
	}
	return probes
}
